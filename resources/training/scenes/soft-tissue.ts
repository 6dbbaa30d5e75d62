import { perAxis } from '../../../src-core/region/cell-grid';
import { add, scale, type Vec3 } from '../../../src-core/volume/vec3';
import type { Layer } from './label-canvas';
import { solid, type Scene } from './scene';
import { horned, lump, mirrored, plates, tube, type Part } from './shapes';

/** The share of the organs with no core that have a thin capsule. */
const ENCAPSULATED = 0.2;

/** Blotches of another intensity, which belong to the thing all the same. */
function addBlotches(scene: Scene, parts: readonly Part[], radius: number, labels: number[]): void {
  const { draws, palette } = scene;
  const { intensity } = scene.tissues[labels[0]];
  const blotch = scene.tissue(intensity + draws.sign() * draws.uniform(0.3, 0.8) * (palette.lesion(intensity) - intensity), 1.5); // prettier-ignore
  const pores = [radius * draws.logUniform(0.06, 0.45), draws.uniform(-1.2, 0.5)] as const;
  scene.paint(parts, { layers: [{ label: blotch, depth: draws.uniform(-2, 0) }], onto: labels, pores });
  labels.push(blotch);
}

function coreOf(scene: Scene, intensity: number, radius: number, labels: number[]): Layer {
  const { draws } = scene;
  const label = scene.tissue(intensity, 2);
  labels.push(label);
  scene.offer(0.1, label);
  return { label, depth: -radius * draws.uniform(0.12, 0.45), variation: radius * draws.uniform(0, 0.2) };
}

/** A tree of vessels within an organ, whose labels it joins. */
export function addBranches(scene: Scene, centre: Vec3, radius: number, host: number, labels: number[]): void {
  const { draws, palette } = scene;
  const branches = scene.tissue(draws.chance(0.6) ? palette.vessel() : palette.lesion(host));
  const [inwards, girth] = [draws.direction(), Math.max(radius * draws.uniform(0.05, 0.12), 1)];
  const tree = tube(draws, add(centre, scale(inwards, -0.7 * radius)), inwards, girth, 0.5 * radius, 4);
  scene.paint(tree, { layers: solid(branches), onto: labels });
  scene.offer(0.3, branches);
  labels.push(branches);
}

export function addOrgan(scene: Scene, centre = scene.place(), radius = scene.size(7, 42)): void {
  const { draws, palette } = scene;
  const intensity = palette.organ();
  const label = scene.tissue(intensity, draws.logUniform(0.7, 2));
  const { labels } = scene.offer(1.1, label);
  const layers = solid(label);
  if (draws.chance(0.2)) layers.unshift(coreOf(scene, palette.lesion(intensity), radius, labels));
  else if (draws.chance(ENCAPSULATED))
    layers.push({ label: scene.tissue(palette.marrow()), depth: 1.2, variation: 0.6 });
  const parts = draws.chance(0.15)
    ? plates(draws, centre, 1.3 * radius)
    : lump(draws, centre, radius, Math.sqrt(draws.unit()));
  // A hollow where a neighbour presses in, or vessels enter.
  if (draws.chance(0.3)) parts.push({ ...lump(draws, scene.near(centre, radius), radius * draws.uniform(0.5, 0.9))[0], cut: true }); // prettier-ignore
  scene.paint(parts, { layers: [...layers, ...scene.gap(0.7)], bumps: scene.bumps(radius, 0.2) });
  if (draws.chance(0.15)) addBlotches(scene, parts, radius, labels);
  if (draws.chance(0.22)) {
    // An inner zone, which leaves a crescent of the rest.
    const zone = scene.tissue(palette.lesion(intensity), draws.uniform(1, 3));
    const inner = lump(draws, scene.near(centre, 0.4 * radius), radius * draws.uniform(0.6, 0.9), 0.3);
    scene.paint(inner, { layers: solid(zone), onto: draws.chance(0.6) ? labels : undefined });
    scene.offer(0.7, ...labels);
    scene.offer(0.8, zone);
    labels.push(zone);
  }
  if (radius < 14) return;
  for (let count = draws.integer(-1, 2); count > 0; count--) addBranches(scene, centre, radius, intensity, labels);
  for (let count = draws.integer(-2, 2); count > 0; count--) {
    const place = scene.near(centre, radius * draws.uniform(0.2, 0.8));
    labels.push(...addTumour(scene, place, radius * draws.uniform(0.15, 0.45), intensity, labels));
  }
}

export function addTumour(
  scene: Scene,
  centre = scene.place(),
  radius = scene.size(5, 30),
  host?: number,
  onto?: number[],
): number[] {
  const { draws, palette } = scene;
  const intensity = palette.lesion(host ?? palette.packing());
  const label = scene.tissue(intensity, draws.uniform(1, 2));
  const { labels } = scene.offer(onto ? 0.7 : 1.2, label);
  const layers = solid(label);
  const step = 0.6 * draws.sign() * Math.abs(intensity - palette.lesion(intensity));
  if (draws.chance(0.3)) layers.unshift(coreOf(scene, intensity + step, radius, labels));
  const parts = lump(draws, centre, radius, draws.uniform(0, 0.7));
  const gap = host === undefined ? scene.gap(0.45) : [];
  scene.paint(parts, { layers: [...layers, ...gap], bumps: scene.bumps(radius, 0.45), onto });
  if (draws.chance(0.5)) addBlotches(scene, parts, radius, labels);
  return labels;
}

/** A cavity in a wall, sometimes with a second one wrapped against it or opening into it, as in a heart. */
export function addChamber(scene: Scene): void {
  const { draws, palette } = scene;
  const [centre, radius] = [scene.place(), scene.size(8, 26)];
  const content = draws.chance(0.65) ? palette.vessel() : draws.chance(0.3) ? palette.air : palette.organ();
  const [cavity, wall] = [scene.tissue(content), scene.tissue(palette.packing())];
  const addNeighbour = (reach: number, size: number, thickness: number) => {
    const beside = scene.tissue(content * draws.uniform(0.9, 1.1));
    const layers = [...solid(beside), { label: scene.tissue(palette.packing()), depth: thickness, variation: 0.7 }];
    scene.paint(lump(draws, scene.near(centre, reach * radius), size * radius, 0.5), {
      layers: [...layers, ...scene.gap(0.6 * thickness, 1)],
    });
    scene.offer(0.7, beside);
  };
  if (draws.chance(0.6)) addNeighbour(1.1, 1.15, 1.3);
  const depth = Math.max(radius * draws.logUniform(0.1, 0.55), 1);
  const layers = [...solid(cavity), { label: wall, depth, variation: 0.15 * depth }, ...scene.gap(0.6, depth)];
  scene.paint(lump(draws, centre, radius, draws.uniform(0, 0.5)), { layers, bumps: scene.bumps(radius, 0.15) });
  const { labels } = scene.offer(0.9, cavity);
  if (depth > 2) scene.offer(0.8, wall);
  if (draws.chance(0.3)) addNeighbour(1.5, 0.75, 0.2);
  if (draws.chance(0.5)) {
    const strands = scene.tissue(scene.tissues[wall].intensity);
    const parts = [0, 1, 2].flatMap(() =>
      tube(draws, scene.near(centre, 0.7 * radius), draws.direction(), 0.12 * radius, radius / 2),
    );
    scene.paint(parts, { layers: solid(strands), onto: labels });
    labels.push(strands);
  }
}

/** Two narrow cavities that mirror each other and mostly meet, with organs that lie against them. */
export function addPair(scene: Scene): void {
  const { draws, palette } = scene;
  const [centre, radius, across] = [scene.place(20), scene.size(16, 42), draws.direction()];
  const content = draws.chance(0.5) ? palette.air + draws.uniform(0, 0.4) : palette.organ();
  const sides = [0, 1].map(() => scene.tissue(content, 0.6));
  const middle = add(centre, scale(across, radius * draws.uniform(0.08, 0.25)));
  const parts = horned(draws, middle, across, radius);
  for (let count = draws.integer(0, 2); count > 0; count--)
    addOrgan(scene, scene.near(middle, 0.5 * radius), radius * draws.uniform(0.2, 0.45));
  const bumps = scene.bumps(radius / 2, 0.15);
  scene.paint(parts, { layers: solid(sides[0]), bumps });
  scene.paint(mirrored(parts, centre, across), { layers: solid(sides[1]), bumps });
  if (draws.chance(0.6)) {
    const radii: Vec3 = [0.4 * radius, 0.4 * radius, draws.uniform(0.4, 1.2)];
    const [normal, u, v] = draws.frame(across);
    const septum: Part = { kind: 'box', centre, axes: [u, v, normal], radii, bend: [0, 0] };
    const pores = [3, draws.uniform(0.3, 1.5)] as const;
    scene.paint([septum], { layers: solid(scene.tissue(palette.packing())), onto: sides, pores });
  }
  scene.offer(2, ...sides);
  scene.offer(0.2, sides[0]);
}

export function addCells(scene: Scene): void {
  const { draws } = scene;
  const [centre, radius, intensity] = [scene.place(20), scene.size(4, 14), scene.palette.organ()];
  const placed: Vec3[] = [];
  const mottling = draws.uniform(0.7, 2);
  for (let tried = 0; tried < 50 && placed.length < 22; tried++) {
    const place = scene.near(centre, radius * draws.uniform(0, 4.5));
    if (placed.some((other) => Math.hypot(...perAxis((axis) => other[axis] - place[axis])) < 1.8 * radius)) continue;
    placed.push(place);
    const label = scene.tissue(intensity * draws.uniform(0.75, 1.25), mottling);
    const parts = lump(draws, place, radius * draws.uniform(0.8, 1.1), 0.15);
    scene.paint(parts, { layers: [...solid(label), ...scene.gap(0.4)] });
    const { labels } = scene.offer(0.15, label);
    if (mottling > 1.5) addBlotches(scene, parts, radius, labels);
  }
}

/** A large airy organ with vessels in it, and masses that may lie against its wall. */
export function addLung(scene: Scene): void {
  const { draws, palette } = scene;
  const [centre, radius] = [scene.place(32), scene.size(26, 58)];
  const intensity = palette.air + (palette.packing() - palette.air) * draws.uniform(0.08, 0.3);
  const [lung, vessels, wall] = [intensity, palette.packing(), palette.packing()].map((each) => scene.tissue(each));
  const layers = [...solid(lung), { label: wall, depth: draws.uniform(2, 8) * scene.zoom, variation: 1 }];
  scene.paint(lump(draws, centre, radius, 0.6), { layers });
  for (let tree = 0; tree < 3; tree++) {
    const girth = draws.uniform(1, 2.5) * scene.zoom;
    const parts = tube(draws, scene.near(centre, radius / 2), draws.direction(), girth, 14, 3);
    scene.paint(parts, { layers: solid(vessels), onto: [lung] });
  }
  scene.offer(1.2, lung, vessels);
  for (let count = draws.integer(1, 3); count > 0; count--) {
    const place = scene.near(centre, radius * draws.uniform(0.4, 0.95));
    addTumour(scene, place, scene.size(5, 20), -1, draws.chance(0.7) ? [lung, vessels] : undefined);
  }
}
