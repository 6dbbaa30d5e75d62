import { pointsAt } from '../volume/vec3';
import { nextHalfEdge, oppositeHalfEdges } from './half-edges';
import type { QuadMesh } from './types';

/** Tables of this many pairs of vertices take about 100 MB. */
const MOST_PAIRS = 2 ** 24;
/** A quad with three corners on one rim is a poor one, and costs as much as a rung this many times the longest allowed. */
const FAN_COST = 0.1;

/** The quads that have no marked vertex. More are marked until each vertex of their rim has one fan of quads. */
export function quadsAvoiding(corners: Uint32Array, marked: Uint8Array): Uint32Array {
  for (;;) {
    const isKept = (at: number) =>
      !(marked[corners[at]] | marked[corners[at + 1]] | marked[corners[at + 2]] | marked[corners[at + 3]]);
    const kept = corners.filter((_, at) => isKept(at & ~3));
    const leaving = new Uint8Array(marked.length);
    let isPinched = false;
    oppositeHalfEdges(kept, marked.length).forEach((other, halfEdge) => {
      if (other >= 0 || ++leaving[kept[halfEdge]] < 2) return;
      marked[kept[halfEdge]] = 1;
      isPinched = true;
    });
    if (!isPinched) return kept;
  }
}

/** The vertices of each rim, in the order of its quads' own sides. */
function rimsOf(corners: Uint32Array, vertexCount: number): number[][] {
  const next = new Map<number, number>();
  oppositeHalfEdges(corners, vertexCount).forEach((other, halfEdge) => {
    if (other < 0) next.set(corners[halfEdge], corners[nextHalfEdge(halfEdge)]);
  });
  const rims: number[][] = [];
  for (const [first] of next) {
    const rim: number[] = [];
    for (let vertex = first; next.has(vertex);) {
      rim.push(vertex);
      vertex = next.get(vertex)!;
      next.delete(rim[rim.length - 1]);
    }
    rims.push(rim);
  }
  return rims;
}

interface Ground {
  readonly squared: (a: number, b: number) => number;
  readonly colours: Int8Array;
  readonly quadsAt: Uint8Array;
  readonly longest: number;
}

/**
 * The strip of quads between two rims that run the same way, whose rungs have the least sum of squares, by dynamic
 * programming. A quad takes a step along each rim, or two along one, so every rung joins the two colours.
 */
function stripBetween(
  rimA: number[],
  rimB: number[],
  { squared, colours, quadsAt, longest }: Ground,
): number[] | undefined {
  const [n, m] = [rimA.length, rimB.length];
  if (n * m > MOST_PAIRS) return undefined;
  let [startA, startB, least] = [0, 0, Infinity];
  for (let i = 0; i < Math.min(n, 16); i++) {
    for (let j = 0; j < m; j++) {
      if (colours[rimA[i]] === colours[rimB[j]] || squared(rimA[i], rimB[j]) >= least) continue;
      [startA, startB, least] = [i, j, squared(rimA[i], rimB[j])];
    }
  }
  const a = (i: number) => rimA[(startA + i) % n];
  const b = (j: number) => rimB[(startB + j) % m];
  const costs = new Float32Array((n + 1) * (m + 1)).fill(Infinity);
  const moves = new Uint8Array(costs.length);
  costs[0] = 0;
  for (let i = 0; i <= n; i++) {
    for (let j = i & 1; j <= m; j += 2) {
      const rung = squared(a(i), b(j));
      // A strip that has gone round one rim before it starts on the other would use a rung twice.
      if (rung > longest ** 2 || (i === n && j < 2) || (j === m && i < 2)) continue;
      for (let alongA = 0; alongA <= 2; alongA++) {
        const alongB = 2 - alongA;
        if (alongA > i || alongB > j) continue;
        // A vertex that a quad passes over must have two quads of its own.
        if (alongA !== 1 && quadsAt[alongA ? a(i - 1) : b(j - 1)] < 2) continue;
        const cost = costs[(i - alongA) * (m + 1) + j - alongB] + rung + (alongA === 1 ? 0 : FAN_COST * longest ** 2);
        if (cost >= costs[i * (m + 1) + j]) continue;
        costs[i * (m + 1) + j] = cost;
        moves[i * (m + 1) + j] = alongA;
      }
    }
  }
  if (costs[costs.length - 1] === Infinity) return undefined;
  const corners: number[] = [];
  for (let [i, j] = [n, m]; i + j > 0;) {
    const alongA = moves[i * (m + 1) + j];
    for (let back = 0; back <= alongA; back++) corners.push(a(i - back));
    for (let back = 2 - alongA; back >= 0; back--) corners.push(b(j - back));
    [i, j] = [i - alongA, j - 2 + alongA];
  }
  return corners;
}

/**
 * Joins each rim of one open mesh to the nearby rim of another, by strips whose rungs are at most `longest`. Both index
 * the same positions, and `colours` is a two-colouring of both, which the result keeps. Undefined where the rims do not
 * come in pairs.
 */
export function stitch(
  { positionsMm: p, corners }: QuadMesh,
  other: Uint32Array,
  colours: Int8Array,
  longest: number,
): Uint32Array | undefined {
  const squared = (a: number, b: number) =>
    (p[3 * a] - p[3 * b]) ** 2 + (p[3 * a + 1] - p[3 * b + 1]) ** 2 + (p[3 * a + 2] - p[3 * b + 2]) ** 2;
  const quadsAt = new Uint8Array(colours.length);
  for (const all of [corners, other]) for (const vertex of all) quadsAt[vertex]++;
  const [rims, free] = [rimsOf(corners, colours.length), rimsOf(other, colours.length).map((rim) => rim.reverse())];
  if (rims.length !== free.length) return undefined;
  const strips: number[][] = [];
  for (const rim of rims) {
    const probes = [0, 1, 2, 3, 4, 5].map((sixth) => rim[Math.floor((sixth * rim.length) / 6)]);
    const gaps = free.map((partner) =>
      probes.reduce(
        (sum, probe) => sum + partner.reduce((least, vertex) => Math.min(least, squared(probe, vertex)), Infinity),
        0,
      ),
    );
    const [partner] = free.splice(gaps.indexOf(Math.min(...gaps)), 1);
    const strip = stripBetween(rim, partner, { squared, colours, quadsAt, longest });
    if (!strip) return undefined;
    strips.push(strip);
  }
  return Uint32Array.from([...corners, ...other, ...strips.flat()]);
}

/** The mesh without the vertices that no quad uses. Its vertex v was vertex origins[v]. */
export function compactQuads({ positionsMm, corners }: QuadMesh): QuadMesh & { origins: Uint32Array } {
  const numbers = new Int32Array(positionsMm.length / 3).fill(-1);
  for (let at = 0; at < corners.length; at++) numbers[corners[at]] = 0;
  const used: number[] = [];
  for (let vertex = 0; vertex < numbers.length; vertex++)
    if (numbers[vertex] === 0) numbers[vertex] = used.push(vertex) - 1;
  const origins = new Uint32Array(used);
  return {
    positionsMm: pointsAt(positionsMm, origins),
    corners: corners.map((vertex) => numbers[vertex]),
    origins,
  };
}
