import type { DisplayMesh, Frame, Quantity } from '../../src-core/host/protocol/evolution';
import { colourByClass, colourByValue, DIVERGING, RISING, type Colouring } from './colours';
import type { LinesFigure, PointsFigure } from './figure';
import { STATE_CLASSES } from './sample-states';

/** The share of the vertices whose curvature the colours span; the rest are creases. */
const SPANNED_SHARE = 0.95;
/** Beyond this many, samples of the usual size would cover the surface. */
const MOST_LARGE_SAMPLES = 1500;

export const patchOfTriangle = ({ divisions }: DisplayMesh, triangle: number) =>
  Math.floor(triangle / (2 * divisions ** 2));

export const patchesOf = (mesh: DisplayMesh) => patchOfTriangle(mesh, mesh.triangles.length / 3);

/** The four sides of `count` patches, from patch `first` on. */
export function patchBorders(mesh: DisplayMesh, colour: string, first = 0, count = patchesOf(mesh)): LinesFigure {
  const { divisions: n, triangles } = mesh;
  const positionsMm = new Float32Array(count * n * 24);
  let written = 0;
  const copy = (corner: number) => {
    for (let axis = 0; axis < 3; axis++) positionsMm[written++] = mesh.positionsMm[3 * triangles[corner] + axis];
  };
  const side = (patch: number, a: number, b: number, from: number, to: number) => {
    const cell = 6 * (n * (n * patch + a) + b);
    copy(cell + from);
    copy(cell + to);
  };
  for (let patch = first; patch < first + count; patch++) {
    for (let along = 0; along < n; along++) {
      side(patch, along, 0, 0, 1);
      side(patch, n - 1, along, 1, 2);
      side(patch, along, n - 1, 4, 5);
      side(patch, 0, along, 5, 3);
    }
  }
  return { kind: 'lines', positionsMm, colour, onSlices: false };
}

const NET_SEGMENTS = [0, 1, 2, 3].flatMap((line) =>
  [0, 1, 2].flatMap((at) => [4 * line + at, 4 * line + at + 1, line + 4 * at, line + 4 * at + 4]),
);

export function controlNet(netMm: Float32Array, colour: string): [LinesFigure, PointsFigure] {
  const perPatch = 3 * NET_SEGMENTS.length;
  const positionsMm = Float32Array.from({ length: (netMm.length / 48) * perPatch }, (_, at) => {
    const [patch, within] = [Math.floor(at / perPatch), at % perPatch];
    return netMm[48 * patch + 3 * NET_SEGMENTS[Math.floor(within / 3)] + (within % 3)];
  });
  return [
    { kind: 'lines', positionsMm, colour, onSlices: false },
    { kind: 'points', positionsMm: netMm, colour, sizePx: 3, onSlices: false },
  ];
}

export function samplePoints({ positionsMm, states }: NonNullable<Frame['samples']>): PointsFigure {
  const { vertexColours } = colourByClass('', states, STATE_CLASSES);
  return {
    kind: 'points',
    positionsMm,
    colour: '#ffffff',
    vertexColours,
    sizePx: states.length > MOST_LARGE_SAMPLES ? 1.5 : 4,
  };
}

export function colourByQuantity(quantity: Quantity, values: Float32Array, voxelMm: number): Colouring {
  if (quantity === 'state') return colourByClass('Samples', values, STATE_CLASSES);
  if (quantity === 'speed') return colourByValue('Speed', values, [0, 1], RISING);
  if (quantity === 'distance') return colourByValue('To the edge, mm', values, [-voxelMm, voxelMm], DIVERGING);
  const limit = values.map(Math.abs).sort()[Math.floor(SPANNED_SHARE * values.length)];
  return colourByValue('Mean curvature, 1/mm', values, [-limit, limit], DIVERGING);
}
