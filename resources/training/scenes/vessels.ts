import { add, scale } from '../../../src-core/volume/vec3';
import { solid, type Scene } from './scene';
import { lump, plexus, trunk, tube, type Part } from './shapes';

/** A sac on a vessel, which only its shape tells apart. */
function addSac(scene: Scene, parts: readonly Part[], labels: number[]): void {
  const { draws } = scene;
  const part = draws.oneOf(parts, (each) => (each.kind === 'capsule' ? each.radius ** 3 : 0));
  if (part.kind !== 'capsule' || part.radius > 5) return;
  const sac = scene.tissue(scene.tissues[labels[0]].intensity * draws.uniform(0.8, 1.05));
  const size = Math.max(part.radius * draws.uniform(1.2, 3.5), 3.5);
  scene.paint(lump(draws, scene.near(part.to, size), size, 0.3), { layers: solid(sac) });
  scene.offer(0.8, sac);
  labels.push(sac);
}

export function addVessel(scene: Scene): void {
  const { draws, palette } = scene;
  const [centre, radius, intensity] = [scene.place(), Math.max(scene.size(1.5, 10), 1.2), palette.vessel()];
  const label = scene.tissue(intensity, 0.7);
  const { labels } = scene.offer(0.8, label);
  const parts = draws.chance(0.55)
    ? trunk(draws, centre, radius, draws.uniform(30, 90), draws.integer(-2, 7))
    : tube(draws, centre, draws.direction(), Math.min(radius, 5), draws.uniform(14, 34), draws.integer(2, 5));
  const isThick = radius > 4;
  const wall =
    isThick && draws.chance(0.3) ? [{ label: scene.tissue(palette.packing()), depth: 1.5, variation: 1 }] : [];
  if (draws.chance(0.2)) {
    // A companion that runs alongside, as a vein does.
    const shift = scale(draws.direction(), radius * draws.uniform(1, 2.2));
    const beside = parts.flatMap((part) =>
      part.kind === 'capsule' && part.radius > 0.7 * radius
        ? { ...part, from: add(part.from, shift), to: add(part.to, shift) }
        : [],
    );
    scene.paint(beside, { layers: solid(scene.tissue(intensity * draws.uniform(0.5, 1), 0.7)) });
  }
  scene.paint(parts, { layers: [...solid(label), ...wall, ...scene.gap(0.5)], bumps: scene.bumps(2 * radius, 0.15) });
  if (draws.chance(0.25)) addSac(scene, parts, labels);
}

/** Trees or fibres that run through the whole scene and pass close to each other. Their thin branches are fainter. */
export function addPlexuses(scene: Scene): void {
  const { draws, palette } = scene;
  const [intensity, thinnest] = [palette.vessel(), draws.logUniform(0.9, 2.5)];
  const fading = draws.uniform(0, 0.85) * (intensity - palette.packing());
  const heading = draws.chance(0.25) ? draws.direction() : undefined;
  for (let count = heading ? draws.integer(8, 35) : draws.integer(1, 5); count > 0; count--) {
    const [start, gain] = [scene.place(heading ? 55 : 40), draws.uniform(0.8, 1.1)];
    const radius = thinnest * (heading ? draws.uniform(1.2, 1.7) : draws.logUniform(1, 3.5));
    const way = heading && add(heading, scale(draws.direction(), 0.3));
    const parts = way
      ? [1, -1].flatMap((sign) => tube(draws, start, scale(way, sign), radius, draws.uniform(30, 90), 0, 0.03))
      : plexus(draws, start, radius, thinnest, Math.round(draws.logUniform(4, 45)));
    const [thin, thick] = [gain * intensity - fading, gain * intensity].map((each) => scene.tissue(each));
    const isThick = (part: Part) => part.kind === 'capsule' && part.radius > 1.4 * thinnest;
    scene.paint(parts.filter((part) => !isThick(part)), { layers: solid(thin), bumps: [0.15 * thinnest, 3] }); // prettier-ignore
    scene.paint(parts.filter(isThick), { layers: solid(thick), bumps: [0.15 * thinnest, 3] });
    const { labels } = scene.offer(heading ? 0.2 : 2, thick, thin);
    if (!heading && draws.chance(0.35)) addSac(scene, parts, labels);
  }
}
