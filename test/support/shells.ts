import { sphereSurface } from './surfaces';

/** The same shape with u and v exchanged, which faces inward. */
export function insideOut({ pointsMm, patches }) {
  return { pointsMm, patches: patches.map((_, slot) => patches[(slot & ~15) + 4 * (slot & 3) + ((slot >> 2) & 3)]) };
}

export function together(...surfaces) {
  const [points, patches] = [[], []];
  for (const surface of surfaces) {
    for (const point of surface.patches) patches.push(point + points.length / 3);
    for (const value of surface.pointsMm) points.push(value);
  }
  return { pointsMm: Float64Array.from(points), patches: Uint32Array.from(patches) };
}

export const ballVolume = (radius) => (4 / 3) * Math.PI * radius ** 3;

export function hollowBall(centre, outer, inner, splits = 1) {
  return together(sphereSurface(centre, outer, splits), insideOut(sphereSurface(centre, inner, splits)));
}

/** Measures triangles given as a flat list of corners, joining only corners that are equal. */
export function measureSoup(corners) {
  const point = (corner) => [0, 1, 2].map((axis) => corners[3 * corner + axis]);
  const [edges, moment] = [new Set(), [0, 0, 0]];
  let volume = 0;
  for (let corner = 0; corner < corners.length / 3; corner += 3) {
    const [a, b, c] = [0, 1, 2].map((at) => point(corner + at));
    const part =
      (a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0])) /
      6;
    volume += part;
    for (const axis of [0, 1, 2]) moment[axis] += (part * (a[axis] + b[axis] + c[axis])) / 4;
    edges.add(`${a}>${b}`).add(`${b}>${c}`).add(`${c}>${a}`);
  }
  const watertight =
    edges.size === corners.length / 3 && [...edges].every((edge) => edges.has(edge.split('>').reverse().join('>')));
  return { volume, centroid: moment.map((part) => part / volume), watertight, triangles: corners.length / 9 };
}
