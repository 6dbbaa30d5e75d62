import { readFileSync } from 'node:fs';

/** A binary STL's signed volume and box, and whether each directed edge is matched by exactly one opposite. */
export function measureStl(path: string) {
  const bytes = readFileSync(path);
  const edges = new Map<string, number>();
  const [min, max] = [
    [Infinity, Infinity, Infinity],
    [-Infinity, -Infinity, -Infinity],
  ];
  let volumeMm3 = 0;
  for (let triangle = 0; triangle < bytes.readUInt32LE(80); triangle++) {
    const corners = [1, 2, 3].map((corner) =>
      [0, 1, 2].map((axis) => bytes.readFloatLE(84 + 50 * triangle + 12 * corner + 4 * axis)),
    );
    const [a, b, c] = corners;
    volumeMm3 +=
      (a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0])) /
      6;
    corners.forEach((from, at) => {
      const edge = `${from} ${corners[(at + 1) % 3]}`;
      edges.set(edge, (edges.get(edge) ?? 0) + 1);
      from.forEach(
        (value, axis) => ([min[axis], max[axis]] = [Math.min(min[axis], value), Math.max(max[axis], value)]),
      );
    });
  }
  const watertight =
    edges.size > 0 &&
    [...edges].every(([edge, count]) => count === 1 && edges.get(edge.split(' ').reverse().join(' ')) === 1);
  return { volumeMm3, watertight, min, max };
}
