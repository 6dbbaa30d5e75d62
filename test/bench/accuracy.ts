// `npm run bench:accuracy`: segments generated scans of known solids from one seed, and prints the errors as Markdown.
// With `-- masks`, it makes the surfaces from the solids' binary masks instead.
import { TriangleTree } from '../../src-core/mesh/triangle-tree';
import { evolve } from '../../src-core/pipeline/evolution';
import { latestRegion, reportOn } from '../../src-core/pipeline/report';
import { maskToLevelSet } from '../../src-core/region/labels/label-sets';
import { packShape } from '../../src-core/region/level-set/shape';
import { applyAffine, voxelSizeOf } from '../../src-core/volume/affine';
import { centredGrid, scanSolid } from '../../src-core/volume/phantom';
import { seededRandom } from '../../src-core/volume/random';
import { ball, box, capsule, torus, union, without } from '../../src-core/volume/solids';
import { add, cross, length, normalize, pointAt, scale, subtract } from '../../src-core/volume/vec3';
import { forEachVoxel, voxelCount, wholeBox } from '../../src-core/volume/voxel-box';

const SIDE = 96;
const ORIGIN = [0, 0, 0];
const lobes = union([ball(ORIGIN, 20), ball([22, -8, 5], 13), ball([-14, 17, -11], 13), ball([-5, -16, 22], 9)], 6);
const turns = Array.from({ length: 33 }, (_, at) => [20 * Math.cos(at * 0.4), 20 * Math.sin(at * 0.4), 1.5 * at - 24]);
const limbs = [
  [[0, 0, -34], [0, 0, -5], 6],
  [[0, 0, -5], [17, 4, 14], 4],
  [[0, 0, -5], [-16, -5, 15], 3],
  [[17, 4, 14], [24, -14, 30], 2],
  [[-16, -5, 15], [-22, 13, 31], 1.5],
]; // prettier-ignore
const drilled = without(box(ORIGIN, [26, 21, 17]), union([capsule([-9, 0, -40], [-9, 5, 40], 5), ball([13, 4, 0], 6)]));

const CASES = [
  { name: 'Ball', solid: ball(ORIGIN, 30), seed: [8, -5, 3] },
  { name: 'Lobes', solid: lobes },
  { name: 'Lobes, noise 25%', solid: lobes, scan: { noise: 0.25 } },
  { name: 'Lobes, shading 200%', solid: lobes, scan: { shading: 2 } },
  { name: 'Lobes, slices 3 times thicker', solid: lobes, spacing: [0.75, 0.75, 2.25] },
  { name: 'Ring', solid: torus(ORIGIN, 26, 9), seed: [26, 0, 0] },
  { name: 'Coil', solid: union(turns.slice(1).map((to, at) => capsule(turns[at], to, 5))), seed: turns[0] },
  {
    name: 'Tree, down to 3 voxels across',
    solid: union(
      limbs.map((limb) => capsule(...limb)),
      2,
    ),
    seed: [0, 0, -30],
  },
  { name: 'Block with a hole and a cavity', solid: drilled, seed: [-20, -14, 0] },
];

/** Points of the true boundary: random points near it, moved onto it along the gradient. */
function boundaryPoints(solid, count) {
  const random = seededRandom(1);
  const axes = [[0.001, 0, 0], [0, 0.001, 0], [0, 0, 0.001]]; // prettier-ignore
  const points = [];
  while (points.length < count) {
    let point = ORIGIN.map(() => SIDE * (random() - 0.5));
    if (Math.abs(solid(point)) > 1) continue;
    for (let step = 0; step < 5; step++) {
      const gradient = axes.map((axis) => solid(add(point, axis)) - solid(subtract(point, axis)));
      point = subtract(point, scale(normalize(gradient), solid(point)));
    }
    points.push(point);
  }
  return points;
}

/** The mean and the 99.5th percentile of [distance, weight] pairs. */
function summarise(pairs) {
  const total = pairs.reduce((sum, [, weight]) => sum + weight, 0);
  let below = 0;
  const [tail] = pairs.toSorted(([a], [b]) => a - b).find(([, weight]) => (below += weight) >= 0.995 * total);
  return [pairs.reduce((sum, [distance, weight]) => sum + distance * weight, 0) / total, tail];
}

function errorsMm(solid, mesh) {
  const fromMesh = Array.from({ length: mesh.triangles.length / 3 }, (_, triangle) => {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(mesh.positionsMm, mesh.triangles[3 * triangle + corner]));
    return [Math.abs(solid(scale(add(add(a, b), c), 1 / 3))), length(cross(subtract(b, a), subtract(c, a)))];
  });
  const nearest = new TriangleTree(mesh);
  const toMesh = boundaryPoints(solid, 4000).map((point) => [nearest.distanceFrom(point), 1]);
  const [there, back] = [fromMesh, toMesh].map(summarise);
  return [Math.max(there[0], back[0]), Math.max(there[1], back[1])];
}

/** The solid's binary mask on a grid that is shifted, so that no face runs through the voxel centres. */
function maskShape(solid, { size, affine }) {
  const grid = { size, affine: affine.map((entry, at) => (at % 4 === 3 ? entry + 0.029 * at : entry)) };
  const values = new Uint8Array(voxelCount(grid));
  forEachVoxel(wholeBox(grid), (at, ...voxel) => (values[at] = solid(applyAffine(grid.affine, voxel)) < 0));
  return packShape(maskToLevelSet({ ...grid, values }));
}

console.log('| Solid | Mean error | 99.5% | Patches | Shells | Genus |\n| --- | ---: | ---: | ---: | ---: | ---: |');
const ofMasks = process.argv.includes('masks');
for (const { name, solid, seed = ORIGIN, scan, spacing = [1, 1, 1] } of CASES.filter(({ scan }) => !ofMasks || !scan)) {
  const size = spacing.map((step) => Math.round(SIDE / step));
  const volume = scanSolid(solid, centredGrid(size, spacing), scan);
  const evolution = evolve(volume, ofMasks ? { seedsMm: [], shape: maskShape(solid, volume) } : { seedsMm: [seed] });
  const region = latestRegion(evolution);
  const [mean, tail] = errorsMm(solid, region.mesh).map((error) => error / voxelSizeOf(volume.affine));
  const { patches, shells, genus } = reportOn(evolution, region);
  console.log(`| ${[name, mean.toFixed(3), tail.toFixed(2), patches, shells, genus].join(' | ')} |`);
}
