import { add, scale, type Vec3 } from '../volume/vec3';
import type { QuadMesh } from './types';

/** Vertex v lies on the high side of axis a where bit a of v is set. */
const FACES = [0, 4, 6, 2, 1, 3, 7, 5, 0, 1, 5, 4, 2, 6, 7, 3, 0, 2, 3, 1, 4, 5, 7, 6];

/** The simplest closed quad layout, once for each centre. */
export function cubes(centresMm: readonly Vec3[], halfSideMm: number): QuadMesh {
  const signs = [0, 1, 2, 3, 4, 5, 6, 7].map((v): Vec3 => [v & 1 ? 1 : -1, v & 2 ? 1 : -1, v & 4 ? 1 : -1]);
  return {
    positionsMm: Float64Array.from(
      centresMm.flatMap((centre) => signs.flatMap((sign) => add(centre, scale(sign, halfSideMm)))),
    ),
    corners: Uint32Array.from(centresMm.flatMap((_, cube) => FACES.map((vertex) => 8 * cube + vertex))),
  };
}
