import { FILLER, solid, type Scene } from './scene';
import { lump, machined, tube } from './shapes';

/** Machined parts, foams and fibres in one surrounding material. */
export function addParts(scene: Scene): void {
  const { draws } = scene;
  const ground = scene.tissues[FILLER].intensity;
  for (let count = draws.oneOf([1, 1, 1, 2, 3]); count > 0; count--) {
    const intensity = ground + (ground ? -1 : 1) * draws.uniform(1, 3);
    const label = scene.tissue(intensity, draws.logUniform(0.2, 1));
    const { labels } = scene.offer(1, label);
    const [centre, radius, kind] = [scene.place(18), draws.uniform(20, 56), draws.unit()];
    const layers = solid(label);
    if (kind < 0.28) scene.paint(machined(draws, centre, radius), { layers });
    else if (kind < 0.7) {
      const pores = [draws.logUniform(1.1, 5), draws.uniform(-0.7, 1.5)] as const;
      scene.paint(lump(draws, centre, 1.7 * radius, 0.1), { layers, pores });
    } else if (kind < 0.8) {
      const parts = tube(draws, centre, draws.direction(), draws.uniform(1.5, 7), 30, draws.integer(2, 5));
      scene.paint(parts, { layers });
    } else {
      const hollow = draws.chance(0.5) ? [{ label: scene.tissue(ground, 0.3), depth: -draws.uniform(2, 7) }] : [];
      scene.paint(lump(draws, centre, 0.8 * radius), { layers: [...hollow, ...layers] });
      for (const cavity of hollow) scene.offer(0.6, cavity.label);
    }
    if (draws.chance(0.4)) {
      const insert = scene.tissue(intensity + (intensity - ground) * draws.uniform(-0.3, 1), 0.3);
      const grains =
        kind > 0.28 && kind < 0.7 ? ([draws.logUniform(1, 4), draws.uniform(-1.5, -0.3)] as const) : undefined;
      const parts = grains
        ? lump(draws, centre, 2 * radius)
        : machined(draws, scene.near(centre, radius / 2), radius / 3);
      scene.paint(parts, { layers: solid(insert), onto: labels, pores: grains });
      labels.push(insert);
    }
  }
}
