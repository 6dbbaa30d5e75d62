import { dot, pointAt, type Vec3 } from '../../../src-core/volume/vec3';
import { toCss } from '../../figures/colours';

export interface Contour {
  /** Flat x, y pairs in millimetres along the plane's right and down. */
  readonly points: number[];
  /** The mesh's vertex that is nearest to each point. */
  readonly vertices: number[];
  readonly closed: boolean;
}

interface Cut {
  readonly right: Vec3;
  readonly down: Vec3;
  readonly inward: Vec3;
  readonly centreMm: Vec3;
}

/**
 * Where a plane cuts a mesh, measured from the world's origin. A vertex on the plane counts as behind it, so each cut
 * triangle has one side that goes in and one that comes out, and the pieces chain by the sides that they share.
 */
export function cutMesh(positions: Float32Array, triangles: Uint32Array, cut: Cut): Contour[] {
  const [nx, ny, nz] = cut.inward;
  const level = dot(cut.centreMm, cut.inward);
  const count = positions.length / 3;
  const depth = (v: number) => positions[3 * v] * nx + positions[3 * v + 1] * ny + positions[3 * v + 2] * nz - level;
  const behind = new Uint8Array(count);
  for (let vertex = 0; vertex < count; vertex++) behind[vertex] = depth(vertex) >= 0 ? 1 : 0;

  // A side's key is its vertex in front times the vertex count, plus its vertex behind.
  const next = new Map<number, number>();
  for (let at = 0; at < triangles.length; at += 3) {
    const sum = behind[triangles[at]] + behind[triangles[at + 1]] + behind[triangles[at + 2]];
    if (sum === 0 || sum === 3) continue;
    let entering = 0;
    let leaving = 0;
    for (let corner = 0; corner < 3; corner++) {
      const from = triangles[at + corner];
      const to = triangles[at + ((corner + 1) % 3)];
      if (behind[from] < behind[to]) entering = from * count + to;
      else if (behind[from] > behind[to]) leaving = to * count + from;
    }
    next.set(entering, leaving);
  }

  function addCrossing(points: number[], vertices: number[], key: number): void {
    const [front, back] = [Math.floor(key / count), key % count];
    const share = depth(front) / (depth(front) - depth(back));
    const part = (axis: number) => (1 - share) * positions[3 * front + axis] + share * positions[3 * back + axis];
    const point: Vec3 = [part(0), part(1), part(2)];
    vertices.push(share < 0.5 ? front : back);
    points.push(dot(point, cut.right), dot(point, cut.down));
  }

  const contours: Contour[] = [];
  for (const start of next.keys()) {
    const [points, vertices]: number[][] = [[], []];
    let key = start;
    addCrossing(points, vertices, key);
    for (let following = next.get(key); following !== undefined; following = next.get(key)) {
      next.delete(key);
      addCrossing(points, vertices, (key = following));
    }
    contours.push({ points, vertices, closed: key === start });
  }
  return contours;
}

/** All the contours as a line, and the closed ones as an area. */
export function pathsOf(contours: readonly Contour[]): { line: Path2D; area: Path2D } {
  const [line, area] = [new Path2D(), new Path2D()];
  for (const { points, closed } of contours) {
    const path = new Path2D();
    for (let at = 0; at < points.length; at += 2) path.lineTo(points[at], points[at + 1]);
    line.addPath(path);
    if (closed) area.addPath(path);
  }
  return { line, area };
}

/** The contours' pieces, gathered by the colour of their vertices. */
export function pathsByColour(contours: readonly Contour[], vertexColours: Uint8Array): Map<string, Path2D> {
  const paths = new Map<string, Path2D>();
  for (const { points, vertices } of contours) {
    for (let at = 1; at < vertices.length; at++) {
      const colour = toCss(pointAt(vertexColours, vertices[at]));
      const path = paths.get(colour) ?? new Path2D();
      path.moveTo(points[2 * at - 2], points[2 * at - 1]);
      path.lineTo(points[2 * at], points[2 * at + 1]);
      paths.set(colour, path);
    }
  }
  return paths;
}
