import { centredGrid } from '../../src-core/volume/phantom';
import { ball, box, capsule, union, without } from '../../src-core/volume/solids';
import { simulateCt } from './simulated-ct';

/** A plate 8 mm thick with a ball of 12 mm on it, a bore of 8 mm through it, and pores of 4 and 2.6 mm in it. */
export const PLATE = {
  seedMm: [0, 8, 0],
  pores: [
    { centreMm: [2, -6, 0], diameterMm: 4 },
    { centreMm: [-10, -8, 0.5], diameterMm: 2.6 },
  ],
  ball: { centreMm: [-9, 4, 9], diameterMm: 12 },
  bore: { centreMm: [12, 3, 0], diameterMm: 8 },
};

const plate = without(union([box([0, 0, 0], [20, 14, 4]), ball([-9, 4, 9], 6)]), capsule([12, 3, -20], [12, 3, 20], 4));
const pores = union(PLATE.pores.map(({ centreMm, diameterMm }) => ball(centreMm, diameterMm / 2)));

export const scanPlate = () => simulateCt(without(plate, pores), centredGrid([52, 40, 42]), { noise: 0.02 });

const BOX_FACES = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]; // prettier-ignore
const boxCorners = (sides) =>
  Array.from({ length: 8 }, (_, at) => sides.map((side, axis) => ((at >> axis) & 1) * side));

/** A box with a corner at the origin, in twelve triangles as CAD would give it. */
export const boxMesh = (sides) => ({
  positionsMm: Float64Array.from(boxCorners(sides).flat()),
  triangles: Uint32Array.from(BOX_FACES.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])),
});

/** The bare plate as an OBJ file, in a frame of its own. */
export const plateObj = (unitMm = 1) =>
  [
    ...boxCorners([8, 40, 28]).map((corner) => `v ${corner.map((value) => (100 + value) / unitMm).join(' ')}`),
    ...BOX_FACES.map((face) => `f ${face.map((corner) => corner + 1).join(' ')}`),
  ].join('\n');
