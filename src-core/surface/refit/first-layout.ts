import type { QuadMesh } from '../../mesh/types';
import { add, cross, dot, normalize, pointAt, scale, subtract } from '../../volume/vec3';
import { cageToSurface } from '../cage';
import { surfaceToQuads } from '../layout';
import type { BezierSurface, Tessellation } from '../types';

/** A point of a surface. */
export interface Place {
  readonly patch: number;
  readonly u: number;
  readonly v: number;
}

/** The corner that a half-edge leaves. */
export function cornerPlace(halfEdge: number): Place {
  const side = halfEdge & 3;
  return { patch: halfEdge >> 2, u: Number(side === 1 || side === 2), v: side >> 1 };
}

/** Where a refit starts: patch q of `surface` is quad q, and some vertices know their places on the original. */
export interface Layout {
  readonly quads: QuadMesh;
  readonly surface: BezierSurface;
  readonly places: ReadonlyMap<number, Place>;
}

/** Two triangles whose quad would have a corner sharper than about 30 degrees stay apart. */
const MOST_SKEW = 0.85;
/** Each edge at the ends of a common side makes its removal worth this much skew. */
const CROWDING_WORTH = 0.05;

export function ownLayout(surface: BezierSurface): Layout {
  const quads = surfaceToQuads(surface);
  return { quads, surface, places: new Map(Array.from(quads.corners, (vertex, side) => [vertex, cornerPlace(side)])) };
}

/** The largest cosine, in size, at a corner of a quad or of the turn between its halves: 0 for a flat rectangle. */
function skewOf(positionsMm: Float64Array, quad: readonly number[]): number {
  const sides = quad.map((vertex, at) =>
    normalize(subtract(pointAt(positionsMm, quad[(at + 1) % 4]), pointAt(positionsMm, vertex))),
  );
  const normals = sides.map((side, at) => normalize(cross(side, sides[(at + 1) % 4])));
  const corners = sides.map((side, at) => Math.abs(dot(side, sides[(at + 1) % 4])));
  return Math.max(...corners, 1 - dot(normals[0], normals[2]), 1 - dot(normals[1], normals[3]));
}

/** Joins neighbouring triangles into quads, the squarest first, and leaves the rest as they are. */
function pairTriangles(positionsMm: Float64Array, triangles: readonly number[][]): number[][] {
  const count = positionsMm.length / 3;
  const valences = new Int32Array(count);
  const waiting = new Map<number, { triangle: number; apex: number }>();
  const pairs: { halves: number[]; quad: number[]; skew: number }[] = [];
  triangles.forEach((vertices, triangle) =>
    vertices.forEach((from, at) => {
      const [to, apex] = [vertices[(at + 1) % 3], vertices[(at + 2) % 3]];
      valences[from]++;
      const other = waiting.get(to * count + from);
      if (!other) return void waiting.set(from * count + to, { triangle, apex });
      const quad = [from, other.apex, to, apex];
      pairs.push({ halves: [triangle, other.triangle], quad, skew: skewOf(positionsMm, quad) });
    }),
  );
  const paired = new Uint8Array(triangles.length);
  const quads: number[][] = [];
  const worth = ({ quad, skew }: (typeof pairs)[number]) =>
    CROWDING_WORTH * (valences[quad[0]] + valences[quad[2]]) - skew;
  for (const { halves, quad, skew } of pairs.sort((a, b) => worth(b) - worth(a))) {
    if (skew > MOST_SKEW || halves.some((half) => paired[half]) || valences[quad[0]] <= 3 || valences[quad[2]] <= 3)
      continue;
    for (const half of halves) paired[half] = 1;
    valences[quad[0]]--;
    valences[quad[2]]--;
    quads.push(quad);
  }
  return [...quads, ...triangles.filter((_, triangle) => !paired[triangle])];
}

/**
 * Turns triangles on a tessellation's vertices into smooth patches. Cutting each polygon from its middle to the middles of
 * its sides gives convex quads, with no two irregular vertices side by side. They serve as a cage, which cannot fold.
 */
export function layoutFromTriangles(source: Tessellation, triangles: Uint32Array): Layout {
  const triples = Array.from({ length: triangles.length / 3 }, (_, at) => [...triangles.subarray(3 * at, 3 * at + 3)]);
  const positions: number[] = [];
  const places = new Map<number, Place>();
  const count = source.positionsMm.length / 3;
  /** By pair of the source's vertices, the vertex midway between them. A pair of one vertex twice is that vertex. */
  const numbers = new Map<number, number>();

  function addVertexAmid(vertices: readonly number[]): number {
    const sum = vertices.map((vertex) => pointAt(source.positionsMm, vertex)).reduce(add);
    return positions.push(...scale(sum, 1 / vertices.length)) / 3 - 1;
  }

  function vertexBetween(a: number, b: number): number {
    const key = Math.min(a, b) * count + Math.max(a, b);
    if (!numbers.has(key)) numbers.set(key, addVertexAmid([a, b]));
    return numbers.get(key)!;
  }

  const corners: number[] = [];
  for (const polygon of pairTriangles(source.positionsMm, triples)) {
    const middle = addVertexAmid(polygon);
    polygon.forEach((vertex, at) => {
      const corner = vertexBetween(vertex, vertex);
      places.set(corner, {
        patch: source.patchOfVertex[vertex],
        u: source.uvOfVertex[2 * vertex],
        v: source.uvOfVertex[2 * vertex + 1],
      });
      corners.push(
        corner,
        vertexBetween(vertex, polygon[(at + 1) % polygon.length]),
        middle,
        vertexBetween(vertex, polygon.at(at - 1)!),
      );
    });
  }
  const quads = { positionsMm: Float64Array.from(positions), corners: Uint32Array.from(corners) };
  return { quads, surface: cageToSurface(quads), places };
}
