import { add, normalize, scale, type Vec3 } from '../../../src-core/volume/vec3';
import type { Layer } from './label-canvas';
import { solid, type Scene } from './scene';
import { arch, lump, plates, trunk, type Part } from './shapes';

/** Marrow in a cortex, which is offered as one thing. */
export function boneLayers(scene: Scene, weight: number, like?: readonly Layer[]): Layer[] {
  const { palette, tissues } = scene;
  const marrow = scene.tissue(like ? tissues[like[0].label].intensity : palette.marrow(), 2);
  const cortex = scene.tissue(like ? tissues[like[1].label].intensity : palette.cortex());
  const thickness = like ? -like[0].depth : Math.max(scene.size(0.7, 3.5), 0.6);
  scene.offer(weight, cortex, marrow);
  return [{ label: marrow, depth: -thickness, variation: 0.4 * thickness }, ...solid(cortex)];
}

const periosteumOf = (scene: Scene): Layer => ({
  label: scene.tissue(scene.palette.packing()),
  depth: scene.draws.uniform(0.7, 2.5),
});

/** A flat, arched or long bone, often with others that meet it at joints. */
export function addBone(scene: Scene): void {
  const { draws } = scene;
  const [centre, radius, kind] = [scene.place(36), scene.size(18, 60), draws.unit()];
  const layers = boneLayers(scene, 1.1);
  const shapeOf = (place: Vec3, size: number, shape: number) =>
    shape < 0.5
      ? plates(draws, place, size)
      : shape < 0.75
        ? arch(draws, place, 0.7 * size)
        : trunk(draws, place, size / 6, size, draws.integer(0, 4));
  const parts = shapeOf(centre, radius, kind);
  if (draws.chance(0.5)) parts.push(...shapeOf(scene.near(centre, 0.3 * radius), 0.7 * radius, draws.unit()));
  for (let count = draws.integer(-2, 2); count > 0; count--) {
    const place = scene.near(centre, 0.7 * radius);
    const other = draws.chance(0.5) ? lump(draws, place, 0.3 * radius) : shapeOf(place, 0.7 * radius, draws.unit());
    scene.paint(other, { layers: boneLayers(scene, 0.2, layers) });
  }
  scene.paint(parts, { layers: [...layers, periosteumOf(scene)], bumps: scene.bumps(radius / 2, 0.2) });
}

/** A column of blocks, each with a ring and spurs and perhaps two ribs. A user may mean one block or all. */
export function addSpine(scene: Scene): void {
  const { draws } = scene;
  const radius = Math.max(scene.size(5, 14), 3.5);
  const [along, back, side] = draws.frame(normalize(add([0, 0, 3], draws.direction())));
  const [middle, pitch, cage] = [scene.place(25), radius * draws.uniform(1.3, 1.8), radius * draws.uniform(3, 5)];
  const [rodRadius, ribbed] = [Math.max(0.24 * radius, 1.3), draws.integer(-8, 8)];
  const first = boneLayers(scene, 0.1);
  const disc = solid(scene.tissue(scene.palette.packing() + draws.uniform(0, 0.6)));
  const all = scene.offer(1.3).labels;
  const reach = Math.min(Math.ceil(75 / pitch), 8);
  const centreAt = (level: number) => add(add(middle, scale(along, level * pitch)), scale(back, 0.04 * level * level * radius)); // prettier-ignore
  for (let level = -reach; level <= reach; level++)
    scene.paint([{ kind: 'capsule', from: centreAt(level), to: centreAt(level + 1), radius: 0.9 * radius }], { layers: disc }); // prettier-ignore
  for (let level = -reach; level <= reach; level++) {
    const centre = centreAt(level);
    const at = (aside: number, behind: number, up = 0) =>
      add(add(centre, scale(side, aside * radius)), add(scale(back, behind * radius), scale(along, up * pitch)));
    const rod = (from: Vec3, to: Vec3): Part => ({ kind: 'capsule', from, to, radius: rodRadius });
    const parts: Part[] = [-0.17, 0.17].map((up) => ({
      kind: 'ellipsoid',
      centre: at(0, 0, up),
      axes: [side, back, along],
      radii: [1.1 * radius, 0.9 * radius, 0.28 * pitch],
      bend: [0, 0],
    }));
    parts.push(rod(at(0, 1.9), at(0, 2.9, -0.4)));
    for (const way of [-1, 1]) {
      const joint = at(0.7 * way, 1.5);
      parts.push(rod(at(0.6 * way, 0.5), joint), rod(joint, at(0, 1.9)), rod(joint, at(1.7 * way, 1.6)));
      parts.push(rod(at(0.7 * way, 1.5, -0.5), at(0.7 * way, 1.5, 0.5)));
      const ribAt = (angle: number) => at(way * (1 + (cage / radius) * Math.sin(angle)), 1.4 + (cage / radius) * (Math.cos(angle) - 1) * 0.7, -angle); // prettier-ignore
      for (let angle = 0; level > ribbed && angle < 2.2; angle += 0.3)
        parts.push(rod(ribAt(angle), ribAt(angle + 0.3)));
    }
    const layers = level === 0 ? first : boneLayers(scene, 0.015, first);
    scene.paint(parts, { layers, bumps: [0.05 * radius, 0.4 * radius] });
    all.push(...layers.map(({ label }) => label));
  }
}
