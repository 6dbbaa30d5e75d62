import { cornersByVertex, nextCorner } from './topology';
import type { TriangleMesh } from './types';

/** Joins the vertices that have the same coordinates, and drops unused ones and the triangles that lose a corner. */
export function weld({ positionsMm: p, triangles }: TriangleMesh): TriangleMesh {
  const count = p.length / 3;
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 2)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const key = new Float32Array(3);
  const bits = new Int32Array(key.buffer);
  const firstAlike = new Uint32Array(count);
  for (let vertex = 0; vertex < count; vertex++) {
    let hash = 0;
    for (let c = 0; c < 3; c++) {
      // Adding 0 turns -0 into 0.
      key[c] = p[3 * vertex + c] + 0;
      hash = Math.imul(hash ^ bits[c] ^ (bits[c] >>> 15), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & mask;
    for (let other; (other = 3 * table[slot]) >= 0; slot = (slot + 1) & mask) {
      if (p[other] === p[3 * vertex] && p[other + 1] === p[3 * vertex + 1] && p[other + 2] === p[3 * vertex + 2]) break;
    }
    if (table[slot] < 0) table[slot] = vertex;
    firstAlike[vertex] = table[slot];
  }

  const numbers = new Int32Array(count).fill(-1);
  const positionsMm = new Float64Array(p.length);
  const kept = new Uint32Array(triangles.length);
  let [vertices, corners] = [0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [firstAlike[triangles[at]], firstAlike[triangles[at + 1]], firstAlike[triangles[at + 2]]];
    if (a === b || b === c || c === a) continue;
    for (const vertex of [a, b, c]) {
      if (numbers[vertex] < 0) {
        for (let axis = 0; axis < 3; axis++) positionsMm[3 * vertices + axis] = p[3 * vertex + axis];
        numbers[vertex] = vertices++;
      }
      kept[corners++] = numbers[vertex];
    }
  }
  return { positionsMm: positionsMm.slice(0, 3 * vertices), triangles: kept.slice(0, corners) };
}

/** For the side that starts at each corner: the corner of the one other triangle on it, or -1 for none, -2 for several. */
export function sideTwins({ positionsMm, triangles }: TriangleMesh): Int32Array {
  const { start, corners } = cornersByVertex(triangles, positionsMm.length / 3);
  const twins = new Int32Array(triangles.length).fill(-1);
  for (let corner = 0; corner < triangles.length; corner++) {
    const [a, b] = [triangles[corner], triangles[nextCorner(corner)]];
    // The end with fewer triangles is searched, since the middle of a fan may have thousands.
    const from = start[a + 1] - start[a] < start[b + 1] - start[b] ? a : b;
    for (let at = start[from]; at < start[from + 1]; at++) {
      const next = nextCorner(corners[at]);
      const last = nextCorner(next);
      const side = triangles[next] === a + b - from ? corners[at] : triangles[last] === a + b - from ? last : corner;
      if (side !== corner) twins[corner] = twins[corner] === -1 ? side : -2;
    }
  }
  return twins;
}
