import { add, scale, type Vec3 } from '../../../src-core/volume/vec3';
import { boneLayers } from './bones';
import { SCENE_SIDE } from './label-canvas';
import { noiseAt, noiseOf } from './noise-tiles';
import { FILLER, MIDDLE, solid, type Scene } from './scene';
import { lump, trunk, tube, type Part } from './shapes';
import { someVoronoi } from './voronoi';

/** Fills the scene with masses that press on each other, parted by sheets of filler that come and go. */
export function addCompartments(scene: Scene): void {
  const { draws, palette } = scene;
  const { sites, depths } = someVoronoi(draws);
  const [empty, odd] = [draws.uniform(0, 0.35), draws.uniform(0, 0.4)];
  const masses = Uint8Array.from({ length: 32 }, () =>
    draws.chance(empty) ? FILLER : scene.tissue(draws.chance(odd) ? palette.organ() : palette.packing()),
  );
  for (const label of masses)
    if (label !== FILLER) scene.structures.push({ labels: [label], weight: 0.01, isScattered: true });
  const [gap, variation, wall] = [draws.uniform(-0.3, 1), draws.uniform(0.2, 0.9), noiseOf(draws.uniform(2, 8), draws)];
  scene.fill((at, x, y, z) =>
    depths[at] > gap + variation * noiseAt(wall, x, y, z) ? masses[sites[at] & 31] : FILLER,
  );
}

/** Fills the scene with a folded sheet between two tissues, as in a brain or a gut. */
export function addFolds(scene: Scene): void {
  const { draws, palette } = scene;
  const [inner, sheet] = [scene.tissue(palette.organ()), scene.tissue(palette.packing())];
  const folds = noiseOf(draws.uniform(2.5, 8), draws);
  const [from, width] = [draws.uniform(-0.5, 0.8), draws.uniform(0.4, 1.3)];
  const clearMiddle = draws.chance(0.5) ? 1 / 40 ** 2 : 0;
  scene.fill((_, x, y, z) => {
    const square = (x - MIDDLE[0]) ** 2 + (y - MIDDLE[1]) ** 2 + (z - MIDDLE[2]) ** 2;
    const height = noiseAt(folds, x, y, z) - (clearMiddle && 2 * Math.max(1 - clearMiddle * square, 0));
    return height < from ? inner : height < from + width ? sheet : FILLER;
  });
}

export function addPacking(scene: Scene, count: number): void {
  const { draws, palette } = scene;
  for (let mass = 0; mass < count; mass++) {
    const [label, centre, radius] = [scene.tissue(palette.packing()), scene.place(62), scene.size(6, 26)];
    const parts = draws.chance(0.3) ? trunk(draws, centre, radius / 2, 35, 0) : lump(draws, centre, radius);
    scene.paint(parts, { layers: [...solid(label), ...scene.gap(0.75)] });
    scene.offer(0.04, label);
  }
  // Specks and strands, too small to be meant.
  const speck = scene.tissue(draws.chance(0.5) ? palette.packing() : palette.vessel());
  for (let strand = draws.integer(0, 90); strand > 0; strand--) {
    const parts = tube(draws, scene.place(62), draws.direction(), draws.logUniform(0.7, 2.5), draws.logUniform(4, 50));
    scene.paint(parts, { layers: solid(draws.chance(0.3) ? FILLER : speck) });
  }
}

/** Air beyond a skin that encloses the scene, perhaps over a skull, or runs through one side of it. */
export function addSkin(scene: Scene): void {
  const { draws, palette } = scene;
  const encloses = scene.zoom < 1;
  const radius = encloses ? Math.min(scene.zoom * draws.uniform(60, 90), 52) : draws.logUniform(48, 120);
  const centre = scene.near(MIDDLE, encloses ? 6 : Math.max(radius - draws.uniform(40, 62), 0));
  const radii: Vec3 = scale([encloses ? draws.logUniform(1.1, 2.5) : 1.6, 1.15, 0.9], radius);
  const body: Part = { kind: 'ellipsoid', centre, axes: draws.frame(), radii, bend: [0, 0], cut: true };
  const whole: Part = { kind: 'capsule', from: MIDDLE, to: add(MIDDLE, [1, 0, 0]), radius: 2 * SCENE_SIDE };
  const fat = draws.uniform(2, 7) * scene.zoom;
  const layers = [
    ...solid(scene.tissue(palette.air, 0)),
    { label: scene.tissue(palette.packing()), depth: 1 },
    { label: FILLER, depth: fat, variation: 1 },
  ];
  if (draws.chance(encloses ? 0.35 : 0.1)) {
    const [{ label: marrow }, { label: cortex }] = boneLayers(scene, 0.5);
    const [table, thickness] = [draws.uniform(0.8, 1.5), draws.uniform(2, 6)];
    layers.push({ label: cortex, depth: fat + table, variation: 1 });
    layers.push({ label: marrow, depth: fat + thickness - table, variation: 1.5 });
    layers.push({ label: cortex, depth: fat + thickness, variation: 1.5 });
  }
  scene.paint([whole, body], { layers });
}
