import type { TriangleMesh } from '../../mesh/types';
import { add, cross, dot, pointAt, subtract } from '../../volume/vec3';
import { damaged, grouped } from '../faults';

/** Ear clipping, which unlike a fan keeps within a concave face. */
function clipEars(positionsMm: Float64Array, face: number[], triangles: number[]): void {
  const point = (at: number) => pointAt(positionsMm, face[at % face.length]);
  const normal = face
    .map((_, at) => cross(subtract(point(at), point(0)), subtract(point(at + 1), point(0))))
    .reduce(add);
  const turn = (a: number, b: number, c: number) =>
    dot(normal, cross(subtract(point(b), point(a)), subtract(point(c), point(a))));
  const isConvex = face.every((_, at) => turn(at, at + 1, at + 2) >= 0);
  const isEar = (a: number) =>
    turn(a, a + 1, a + 2) > 0 &&
    !face.some(
      (_, p) =>
        (p + face.length - a) % face.length > 2 &&
        turn(a, a + 1, p) > 0 &&
        turn(a + 1, a + 2, p) > 0 &&
        turn(a + 2, a, p) >= 0,
    );
  while (face.length >= 3) {
    const first = isConvex ? 0 : Math.max(0, face.findIndex((_, at) => isEar(at))); // prettier-ignore
    triangles.push(face[first], face[(first + 1) % face.length], face[(first + 2) % face.length]);
    face.splice((first + 1) % face.length, 1);
  }
}

/** Gathers the faces of a file, whose vertices may come after them. */
export class Polygons {
  private readonly triangles: number[] = [];
  private readonly larger: number[][] = [];

  add = (face: number[]): void => {
    if (face.length === 3) this.triangles.push(face[0], face[1], face[2]);
    else if (face.length > 3) this.larger.push(face);
  };

  toMesh(positionsMm: Float64Array, name: string): TriangleMesh {
    const count = positionsMm.length / 3;
    const isStray = (vertex: number) => !(Number.isInteger(vertex) && vertex >= 0 && vertex < count);
    if (this.triangles.some(isStray) || this.larger.some((face) => face.some(isStray))) {
      throw damaged(name, `a face names a vertex that is not among its ${grouped(count)}`);
    }
    for (const face of this.larger) clipEars(positionsMm, face, this.triangles);
    return { positionsMm, triangles: Uint32Array.from(this.triangles) };
  }
}
