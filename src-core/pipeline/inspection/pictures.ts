import { encode } from 'fast-png';
import { sampleByArea } from '../../inspection/distribution';
import type { InspectedPart } from '../../inspection/part';
import { principalAxes } from '../../linear/principal-axes';
import { paintMesh } from '../../mesh/paint-mesh';
import { affineFromAxes, applyAffine, invertAffine, transformPoints, type Affine } from '../../volume/affine';
import { sampleLinear } from '../../volume/sample';
import { add, cross, dot, normalize, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import { worldToVoxel, type Volume } from '../../volume/volume';

const [WIDTH, HEIGHT] = [960, 720];
const MARGIN_PX = 30;
const SLICE_PX = 240;

export interface Picture {
  readonly png: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly pixelMm: number;
  /** To pixels rightward, downward and away. */
  readonly fromWorld: Affine;
  isHidden(pointMm: Vec3): boolean;
}

/** Two opposite views that are oblique to the part's principal axes, so that they show all its sides in any pose. */
export function partPictures(part: InspectedPart, vertexColours: Uint8Array): Picture[] {
  const { mesh, normals, areasMm2, voxelMm } = part;
  const points = sampleByArea(areasMm2, 2000).flatMap((vertex) => pointAt(mesh.positionsMm, vertex));
  const { axes } = principalAxes(Float64Array.from(points));
  return [1, -1].map((side) => {
    const away = normalize(axes.map((axis, rank) => scale(axis, side * [0.35, 0.55, 0.75][rank])).reduce(add));
    const right = normalize(subtract(axes[0], scale(away, dot(axes[0], away))));
    const turn = invertAffine(affineFromAxes(right, cross(away, right), away, [0, 0, 0]));
    const [low, high] = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]]; // prettier-ignore
    transformPoints(turn, mesh.positionsMm).forEach((value, at) => {
      low[at % 3] = Math.min(low[at % 3], value);
      high[at % 3] = Math.max(high[at % 3], value);
    });
    const pixelMm = Math.max(...[WIDTH, HEIGHT].map((room, axis) => (high[axis] - low[axis]) / (room - 2 * MARGIN_PX)));
    const fromWorld = turn.map((entry) => entry / pixelMm);
    [WIDTH, HEIGHT].forEach(
      (room, axis) => (fromWorld[4 * axis + 3] = (room - (low[axis] + high[axis]) / pixelMm) / 2),
    );
    const light = normalize([scale(away, -1), scale(right, -0.3), scale(cross(away, right), -0.4)].reduce(add));
    const lit = vertexColours.map(
      (byte, at) => byte * (0.5 + 0.5 * Math.abs(dot(pointAt(normals, Math.floor(at / 3)), light))),
    );
    const { colours, depths } = paintMesh(
      transformPoints(fromWorld, mesh.positionsMm),
      mesh.triangles,
      lit,
      WIDTH,
      HEIGHT,
    );
    const isHidden = (pointMm: Vec3) => {
      const [x, y, depth] = applyAffine(fromWorld, pointMm);
      return depth > depths[Math.round(x) + WIDTH * Math.round(y)] + 3 + voxelMm / pixelMm;
    };
    const png = encode({ width: WIDTH, height: HEIGHT, channels: 3, data: colours });
    return { png, width: WIDTH, height: HEIGHT, pixelMm, fromWorld, isHidden };
  });
}

/** An axial square of the scan about a point, from its darkest value to its brightest. */
export function slicePicture(volume: Volume, centreMm: Vec3, sideMm: number): Picture {
  const pixelMm = sideMm / SLICE_PX;
  const corner = subtract(centreMm, [sideMm / 2, sideMm / 2, 0]);
  const toWorld = affineFromAxes([pixelMm, 0, 0], [0, pixelMm, 0], [0, 0, pixelMm], corner);
  const [origin, right, down] = [0, 1, 2].map((at) =>
    worldToVoxel(volume, applyAffine(toWorld, [Number(at === 1), Number(at === 2), 0])),
  );
  const values = new Float32Array(SLICE_PX ** 2).map((_, at) => {
    const along = add(
      scale(subtract(right, origin), at % SLICE_PX),
      scale(subtract(down, origin), Math.floor(at / SLICE_PX)),
    );
    return sampleLinear(volume, ...add(origin, along));
  });
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((most, value) => pick(most, value)));
  const data = Uint8Array.from(values, (value) => (255 * (value - low)) / (high - low || 1));
  const png = encode({ width: SLICE_PX, height: SLICE_PX, channels: 1, data });
  return { png, width: SLICE_PX, height: SLICE_PX, pixelMm, fromWorld: invertAffine(toWorld), isHidden: () => false };
}
