import { cross, dot, pointAt, subtract, type Vec3 } from '../volume/vec3';
import { labelShells } from './topology';
import type { TriangleMesh } from './types';

/** How the shells of a closed mesh without crossings lie inside one another. */
export interface Nesting {
  readonly shellOfVertex: Int32Array;
  /** For each shell, the shells that enclose it. An odd number of them makes it a cavity. */
  readonly enclosing: readonly (readonly number[])[];
  /** Each shell's signed volume: positive where its triangles face away from what it encloses. */
  readonly volumesMm3: Float64Array;
}

/** Irrational weights put a shell's probe where a ray from it is unlikely to graze an edge of a symmetric mesh. */
const PROBE_WEIGHTS: Vec3 = [Math.SQRT2 - 1, Math.PI - 3, 5 - Math.SQRT2 - Math.PI];

function cornersOf({ positionsMm: p, triangles }: TriangleMesh, at: number): [Vec3, Vec3, Vec3] {
  return [pointAt(p, triangles[at]), pointAt(p, triangles[at + 1]), pointAt(p, triangles[at + 2])];
}

function probeOf([a, b, c]: readonly Vec3[]): Vec3 {
  const blend = (axis: number) => dot(PROBE_WEIGHTS, [a[axis], b[axis], c[axis]]);
  return [blend(0), blend(1), blend(2)];
}

/** The signed volume between an apex and the triangle whose corners start at p[a], p[b] and p[c]. */
function coneVolume(apex: Vec3, p: Float64Array, a: number, b: number, c: number): number {
  let sum = 0;
  for (let x = 0, y = 1, z = 2; x < 3; y = z, z = x++) {
    const area = (p[b + y] - p[a + y]) * (p[c + z] - p[a + z]) - (p[b + z] - p[a + z]) * (p[c + y] - p[a + y]);
    sum += (p[a + x] - apex[x]) * area;
  }
  return sum / 6;
}

/** Whether the ray from `origin` along +x passes through the triangle. */
function rayHits(origin: Vec3, corners: readonly Vec3[]): boolean {
  const [a, b, c] = corners.map((corner) => subtract(corner, origin));
  const [weightA, weightB, weightC] = [cross(b, c)[0], cross(c, a)[0], cross(a, b)[0]];
  return (
    weightA * weightB > 0 && weightA * weightC > 0 && weightA * (weightA * a[0] + weightB * b[0] + weightC * c[0]) > 0
  );
}

/** A shell encloses another if a ray from a point of the other passes through it an odd number of times. */
export function nestShells(mesh: TriangleMesh): Nesting {
  const { positionsMm: p, triangles } = mesh;
  const { shellOfVertex, shells } = labelShells(triangles, 3, p.length / 3);
  const probes = new Array<Vec3>(shells);
  const volumesMm3 = new Float64Array(shells);
  for (let at = 0; at < triangles.length; at += 3) {
    const shell = shellOfVertex[triangles[at]];
    probes[shell] ??= probeOf(cornersOf(mesh, at));
    volumesMm3[shell] += coneVolume(probes[shell], p, 3 * triangles[at], 3 * triangles[at + 1], 3 * triangles[at + 2]);
  }

  const enclosing = probes.map(() => new Set<number>());
  const byHeight = [...probes.keys()].sort((a, b) => probes[a][2] - probes[b][2]);
  for (let at = 0; shells > 1 && at < triangles.length; at += 3) {
    const shell = shellOfVertex[triangles[at]];
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const bottom = Math.min(p[a + 2], p[b + 2], p[c + 2]);
    const top = Math.max(p[a + 2], p[b + 2], p[c + 2]);
    let first = 0;
    for (let end = shells; first < end;) {
      const middle = (first + end) >> 1;
      if (probes[byHeight[middle]][2] < bottom) first = middle + 1;
      else end = middle;
    }
    for (let rank = first; rank < shells && probes[byHeight[rank]][2] <= top; rank++) {
      const inner = byHeight[rank];
      const y = probes[inner][1];
      if (inner === shell || y < Math.min(p[a + 1], p[b + 1], p[c + 1]) || y > Math.max(p[a + 1], p[b + 1], p[c + 1]))
        continue;
      if (rayHits(probes[inner], cornersOf(mesh, at)) && !enclosing[inner].delete(shell)) enclosing[inner].add(shell);
    }
  }
  return { shellOfVertex, volumesMm3, enclosing: enclosing.map((set) => [...set]) };
}

/** For each shell, whether it faces out of the material: away from a body, or into a cavity. */
export function facesOutward({ enclosing, volumesMm3 }: Nesting): boolean[] {
  return enclosing.map((outside, shell) => (outside.length % 2 ? volumesMm3[shell] < 0 : volumesMm3[shell] > 0));
}
