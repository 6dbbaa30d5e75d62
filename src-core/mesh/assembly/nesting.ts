import { allocate, Block, Doubles, IntList, Ints, results, zeroBytes, zeros } from '../../kernels/assembly/arrays';
import { greater, lesser } from '../../kernels/assembly/vectors';

/** Irrational weights put a shell's probe where a ray from it is unlikely to graze an edge of a symmetric mesh. */
const FIRST_WEIGHT = Math.SQRT2 - 1;
const SECOND_WEIGHT = Math.PI - 3;
const THIRD_WEIGHT = 1 - FIRST_WEIGHT - SECOND_WEIGHT;

/** Gives a point on each shell, its probe, and each shell's signed volume. */
export function surveyShells(p: Doubles, triangles: Ints, shellOfVertex: Ints, shells: i32): Block<usize> {
  const probes = allocate<f64>(3 * shells);
  const volumes = zeros<f64>(shells);
  const isProbed = zeroBytes(shells);
  const count = triangles.length;
  for (let at = 0; at < count; at += 3) {
    const shell = shellOfVertex[triangles[at]];
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    if (!isProbed[shell]) {
      isProbed[shell] = 1;
      for (let axis = 0; axis < 3; axis++) {
        probes[3 * shell + axis] =
          FIRST_WEIGHT * p[a + axis] + SECOND_WEIGHT * p[b + axis] + THIRD_WEIGHT * p[c + axis];
      }
    }
    const ux = p[b] - p[a];
    const uy = p[b + 1] - p[a + 1];
    const uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a];
    const vy = p[c + 1] - p[a + 1];
    const vz = p[c + 2] - p[a + 2];
    const x = p[a] - probes[3 * shell];
    const y = p[a + 1] - probes[3 * shell + 1];
    const z = p[a + 2] - probes[3 * shell + 2];
    volumes[shell] += (x * (uy * vz - uz * vy) + y * (uz * vx - ux * vz) + z * (ux * vy - uy * vx)) / 6;
  }
  return results(probes.address, volumes.address);
}

/** Twice the area between the line along x through (y, z) and the edge ab. Its sign flips exactly with the edge. */
function areaBeside(p: Doubles, a: i32, b: i32, y: f64, z: f64): f64 {
  return (p[a + 1] - y) * (p[b + 2] - z) - (p[a + 2] - z) * (p[b + 1] - y);
}

/** The x at which that line passes through the triangle whose corners start at p[a], p[b] and p[c]; NaN if it misses. */
export function hitAlongX(p: Doubles, a: i32, b: i32, c: i32, y: f64, z: f64): f64 {
  const weightA = areaBeside(p, b, c, y, z);
  const weightB = areaBeside(p, c, a, y, z);
  const weightC = areaBeside(p, a, b, y, z);
  if (!(weightA * weightB > 0 && weightA * weightC > 0)) return NaN;
  return (weightA * p[a] + weightB * p[b] + weightC * p[c]) / (weightA + weightB + weightC);
}

/**
 * Pairs of shells, flat: one for each time that the ray along +x from the first one's probe passes through the second.
 * `byHeight` lists the shells by their probes' z.
 */
export function probeHits(p: Doubles, triangles: Ints, shellOfVertex: Ints, probes: Doubles, byHeight: Ints): Ints {
  const hits = IntList.create();
  const count = triangles.length;
  const shells = byHeight.length;
  for (let at = 0; at < count; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const bottom = min(min(p[a + 2], p[b + 2]), p[c + 2]);
    const top = max(max(p[a + 2], p[b + 2]), p[c + 2]);
    let first = 0;
    for (let end = shells; first < end;) {
      const middle = (first + end) >> 1;
      if (probes[3 * byHeight[middle] + 2] < bottom) first = middle + 1;
      else end = middle;
    }
    for (let rank = first; rank < shells && probes[3 * byHeight[rank] + 2] <= top; rank++) {
      const inner = byHeight[rank];
      const shell = shellOfVertex[triangles[at]];
      const y = probes[3 * inner + 1];
      if (y < lesser(lesser(p[a + 1], p[b + 1]), p[c + 1]) || y > greater(greater(p[a + 1], p[b + 1]), p[c + 1]))
        continue;
      if (inner == shell || !(hitAlongX(p, a, b, c, y, probes[3 * inner + 2]) > probes[3 * inner])) continue;
      hits.push(inner);
      hits.push(shell);
    }
  }
  return hits.finish();
}
