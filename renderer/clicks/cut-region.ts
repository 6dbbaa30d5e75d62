import type { RoughRegion } from '../../src-core/host/protocol/clicks';
import { spacingOf } from '../../src-core/volume/affine';
import { sampleLinear } from '../../src-core/volume/sample';
import { add, dot, scale, subtract, type Vec3 } from '../../src-core/volume/vec3';
import { voxelToWorld, worldToVoxel, type Volume } from '../../src-core/volume/volume';
import type { Projection } from '../views/projection';
import { boxCorners } from '../views/scan-extent';
import { cutMesh } from '../views/slice/outline';

/** A cut is sampled at no more points than this along a side, which takes some milliseconds. */
const MOST_SAMPLES = 256;
const OUTSIDE = -128;
const ZERO_HEIGHT = { right: [1, 0, 0], down: [0, 1, 0], inward: [0, 0, 1], centreMm: [0, 0, 0] } as const;

export interface CuttingPlane extends Pick<Projection, 'right' | 'down' | 'inward'> {
  /** The distance of the plane from the world's origin, along `inward`. */
  readonly depthMm: number;
}

const cornersOf = (piece: Volume) =>
  boxCorners([0, 0, 0], subtract(piece.size, [1, 1, 1])).map((corner) => voxelToWorld(piece, corner));

/** The least and the greatest distance of some points from the world's origin, along a direction. */
export function spanAlong(points: readonly Vec3[], direction: Vec3): [number, number] {
  const places = Float64Array.from(points, (point) => dot(point, direction)).sort();
  return [places[0], places[places.length - 1]];
}

/** Two triangles for each square of a grid of points that are numbered row by row. */
function gridTriangles(columns: number, rows: number): Uint32Array {
  const triangles = new Uint32Array(6 * (columns - 1) * (rows - 1));
  for (let row = 0, at = 0; row < rows - 1; row++) {
    for (let corner = columns * row; corner < columns * (row + 1) - 1; corner++, at += 6) {
      triangles[at] = triangles[at + 3] = corner;
      triangles[at + 1] = corner + 1;
      triangles[at + 2] = triangles[at + 4] = corner + columns + 1;
      triangles[at + 5] = corner + columns;
    }
  }
  return triangles;
}

/** The closed lines along which a plane cuts a region: where the graph of its values over the plane has height zero. */
export function cutRegion(region: RoughRegion, { right, down, inward, depthMm }: CuttingPlane): Vec3[][] {
  const pieces = region.pieces.filter((piece) => {
    const [near, far] = spanAlong(cornersOf(piece), inward);
    return near < depthMm && depthMm < far;
  });
  if (pieces.length === 0) return [];
  const spans = [right, down].map((direction) => spanAlong(pieces.flatMap(cornersOf), direction));
  const finestMm = Math.min(...pieces.flatMap(({ affine }) => spacingOf(affine)));
  const stepMm = Math.max(finestMm / 2, ...spans.map(([from, to]) => (to - from) / MOST_SAMPLES));
  const [columns, rows] = spans.map(([from, to]) => Math.ceil((to - from) / stepMm) + 1);
  const pointAt = (column: number, row: number) =>
    add(
      scale(inward, depthMm),
      add(scale(right, spans[0][0] + column * stepMm), scale(down, spans[1][0] + row * stepMm)),
    );

  const graph = new Float32Array(3 * columns * rows).fill(OUTSIDE);
  for (const piece of pieces) {
    const first = worldToVoxel(piece, pointAt(0, 0));
    const [u, v] = [pointAt(1, 0), pointAt(0, 1)].map((point) => subtract(worldToVoxel(piece, point), first));
    for (let y = 0, at = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++, at += 3) {
        const i = first[0] + x * u[0] + y * v[0];
        const j = first[1] + x * u[1] + y * v[1];
        const k = first[2] + x * u[2] + y * v[2];
        graph[at] = x;
        graph[at + 1] = y;
        // A stored 0 is outside, and the cut counts a height of 0 as inside.
        graph[at + 2] = Math.max(graph[at + 2], sampleLinear(piece, i, j, k) - 0.5);
      }
    }
  }
  return cutMesh(graph, gridTriangles(columns, rows), ZERO_HEIGHT).map(({ points }) =>
    Array.from({ length: points.length / 2 }, (_, at) => pointAt(points[2 * at], points[2 * at + 1])),
  );
}
