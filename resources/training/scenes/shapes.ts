import { add, dot, normalize, scale, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import type { Draws } from '../draws';

/** Lengths are in voxels. A part that is `cut` is taken out of those before it. */
export type Part = { readonly cut?: boolean } & (
  | { readonly kind: 'capsule'; readonly from: Vec3; readonly to: Vec3; readonly radius: number }
  | {
      readonly kind: 'ellipsoid' | 'box';
      readonly centre: Vec3;
      readonly axes: readonly [Vec3, Vec3, Vec3];
      readonly radii: Vec3;
      /** The curvatures with which the third axis bends away along the first two. */
      readonly bend: readonly [number, number];
    }
);

function ellipsoid(draws: Draws, centre: Vec3, radii: Vec3, mostBend: number): Part {
  const bend = [draws.uniform(0, mostBend) / radii[0], draws.uniform(-0.3, 1) * (mostBend / radii[0])] as const;
  return { kind: 'ellipsoid', centre, axes: draws.frame(), radii, bend };
}

/** A ball, an egg, a bean or a cluster of lobes. */
export function lump(draws: Draws, centre: Vec3, radius: number, irregularity = draws.unit()): Part[] {
  const long = Math.exp(draws.uniform(0.05, 0.25 + 0.5 * irregularity));
  const middle = Math.exp(draws.uniform(-0.3, 0.2) * irregularity);
  const parts = [ellipsoid(draws, centre, scale([long, middle, 1 / (long * middle) ** 0.8], radius), irregularity)];
  for (let lobe = draws.integer(0, Math.round(3 * irregularity)); lobe > 0; lobe--) {
    const size = radius * draws.uniform(0.35, 0.75);
    const radii = scale([draws.uniform(1, 1.5), 1, draws.uniform(0.6, 1)], size);
    parts.push(ellipsoid(draws, add(centre, scale(draws.direction(), radius * draws.uniform(0.4, 0.9))), radii, 0.5));
  }
  return parts;
}

/** A winding tube from a point, which forks `forks` times over. */
export function tube(
  draws: Draws,
  start: Vec3,
  heading: Vec3,
  radius: number,
  length: number,
  forks = 0,
  mostTurn = 0.4,
): Part[] {
  const parts: Part[] = [];
  const stride = Math.max(2 * radius, 6);
  const turn = scale(draws.direction(), draws.logUniform(0.02, mostTurn));
  let from = start;
  for (let gone = 0; gone < length; gone += stride) {
    heading = normalize(add(add(heading, turn), scale(draws.direction(), 0.3 * mostTurn)));
    const to = add(from, scale(heading, stride));
    parts.push({ kind: 'capsule', from, to, radius: radius * draws.uniform(0.92, 1.08) });
    from = to;
  }
  for (let branch = 0; forks > 0 && branch < 2; branch++) {
    const thinner = Math.max(radius * (branch ? draws.uniform(0.4, 0.8) : draws.uniform(0.7, 0.95)), 0.9);
    const aside = normalize(add(heading, scale(draws.direction(), branch ? 1.3 : 0.6)));
    parts.push(...tube(draws, from, aside, thinner, length * draws.uniform(0.5, 1), forks - 1));
  }
  return parts;
}

/** A trunk that runs both ways from a point, with a few side branches. */
export function trunk(draws: Draws, centre: Vec3, radius: number, length: number, branches: number): Part[] {
  const heading = draws.chance(0.5) ? normalize(add([0, 0, 2], draws.direction())) : draws.direction();
  const parts = [1, -1].flatMap((way) => tube(draws, centre, scale(heading, way), radius, length));
  const stem = [...parts];
  for (let branch = 0; branch < branches; branch++) {
    const part = draws.oneOf(stem);
    if (part.kind !== 'capsule') continue;
    const thinner = Math.max(radius * draws.uniform(0.2, 0.6), 0.9);
    parts.push(...tube(draws, part.to, draws.direction(), thinner, draws.uniform(10, 35), draws.integer(0, 1)));
  }
  return parts;
}

/** A vessel with so many branches, each of which leaves one that is already there. */
export function plexus(draws: Draws, start: Vec3, radius: number, thinnest: number, branches: number): Part[] {
  const heading = draws.direction();
  const parts = [1, -1].flatMap((way) =>
    tube(draws, start, scale(heading, way), radius, draws.uniform(20, 70), 0, 0.25),
  );
  for (let branch = 0; branch < branches; branch++) {
    const part = draws.oneOf(parts);
    if (part.kind !== 'capsule') continue;
    const thinner = Math.max(part.radius * draws.uniform(0.4, 0.9), thinnest);
    parts.push(...tube(draws, part.to, draws.direction(), thinner, draws.uniform(15, 55), 0, 0.6));
  }
  return parts;
}

/** A curved band that stands on its edge and may rise at its ends, as a jaw does. */
export function arch(draws: Draws, centre: Vec3, radius: number): Part[] {
  const [u, v, up] = draws.frame();
  const [sweep, length, rise] = [draws.uniform(1.2, 3), draws.uniform(0.9, 1.6), draws.uniform(0, 1)];
  const girth = Math.max(radius * draws.uniform(0.08, 0.18), 1.3);
  const at = (share: number, tier: number) => {
    const height = tier * girth + (1 + tier / 3) * rise * radius * share ** 6;
    const flat = add(scale(u, Math.sin(share * sweep)), scale(v, length * (Math.cos(share * sweep) - 0.6)));
    return add(add(centre, scale(flat, radius)), scale(up, height));
  };
  const tiers = draws.integer(1, 4);
  return Array.from({ length: 14 * tiers }, (_, index): Part => {
    const [share, tier] = [(index % 14) / 7 - 1, Math.floor(index / 14)];
    return { kind: 'capsule', from: at(share, tier), to: at(share + 1 / 7, tier), radius: girth };
  });
}

/** A long body with horns that curve away from a plane, whose normal is `outwards`. */
export function horned(draws: Draws, centre: Vec3, outwards: Vec3, radius: number): Part[] {
  const [, along, up] = draws.frame(outwards);
  const girth = Math.max(radius * draws.uniform(0.1, 0.25), 2);
  const radii: Vec3 = [0.8 * radius, girth * draws.uniform(1, 2), girth];
  const bend = draws.uniform(0.5, 1.5) / radius;
  const parts: Part[] = [{ kind: 'ellipsoid', centre, axes: [along, up, outwards], radii, bend: [bend, 0] }];
  for (const way of [-1, 1, 1]) {
    const start = add(centre, add(scale(along, 0.55 * way * radius), scale(outwards, 0.15 * bend * radius ** 2)));
    const heading = normalize(add(add(scale(along, way), scale(outwards, 0.5)), scale(draws.direction(), 0.9)));
    parts.push(
      ...tube(draws, start, heading, Math.max(girth * draws.uniform(0.4, 1), 1.2), radius * draws.uniform(0.2, 1)),
    );
  }
  return parts;
}

export function mirrored(parts: readonly Part[], point: Vec3, normal: Vec3): Part[] {
  const turned = (vector: Vec3) => subtract(vector, scale(normal, 2 * dot(vector, normal)));
  const moved = (place: Vec3) => add(point, turned(subtract(place, point)));
  return parts.map((part) =>
    part.kind === 'capsule'
      ? { ...part, from: moved(part.from), to: moved(part.to) }
      : {
          ...part,
          centre: moved(part.centre),
          axes: [turned(part.axes[0]), turned(part.axes[1]), turned(part.axes[2])],
        },
  );
}

/** Curved plates, knobs and rods in one piece, as bones and narrow cavities are. */
export function plates(draws: Draws, centre: Vec3, radius: number): Part[] {
  const parts: Part[] = [];
  for (let count = draws.integer(1, 2); count > 0; count--) {
    const radii: Vec3 = [
      radius,
      radius * draws.uniform(0.25, 0.9),
      Math.max(radius * draws.logUniform(0.05, 0.22), 1.5),
    ];
    parts.push(ellipsoid(draws, add(centre, scale(draws.direction(), 0.1 * radius)), radii, 2));
  }
  if (draws.chance(0.5)) parts.push(...lump(draws, centre, radius * draws.uniform(0.2, 0.45)));
  for (let count = draws.integer(-1, 3); count > 0; count--) {
    const thickness = Math.max(radius * draws.uniform(0.06, 0.18), 1.3);
    parts.push(...tube(draws, centre, draws.direction(), thickness, radius * draws.uniform(0.6, 1.6)));
  }
  return parts;
}

/** Blocks and bars with bores and pockets. */
export function machined(draws: Draws, centre: Vec3, radius: number): Part[] {
  const axes = draws.frame();
  const near = (reach: number) => add(centre, scale(draws.direction(), draws.uniform(0, reach) * radius));
  const block = (size: number, cut: boolean): Part => {
    const side = () => size * draws.logUniform(0.25, 1);
    return { kind: 'box', centre: near(0.5), axes, radii: [size, side(), side()], bend: [0, 0], cut };
  };
  const bar = (length: number, cut: boolean): Part => {
    const [middle, half] = [near(0.7), scale(draws.oneOf(axes), length)];
    const ends = { from: add(middle, half), to: add(middle, scale(half, -1)) };
    return { kind: 'capsule', ...ends, radius: radius * draws.uniform(0.06, 0.3), cut };
  };
  const some = (low: number, high: number, make: () => Part) => Array.from({ length: draws.integer(low, high) }, make);
  return [
    ...some(1, 3, () => block(radius, false)),
    ...some(0, 2, () => bar(radius, false)),
    ...some(0, 2, () => block(0.7 * radius, true)),
    ...some(0, 5, () => bar(1.5 * radius, true)),
  ];
}
