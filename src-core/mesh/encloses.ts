import { affineFromAxes } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import { forEachEnclosedRun } from './rasterize';
import type { TriangleMesh } from './types';

/** Whether a closed mesh encloses a point. It is rasterised on a grid whose one voxel is that point. */
export function encloses(mesh: TriangleMesh, pointMm: Vec3): boolean {
  const grid = { size: [1, 1, 1] as const, affine: affineFromAxes([1, 0, 0], [0, 1, 0], [0, 0, 1], pointMm) };
  let inside = false;
  forEachEnclosedRun(mesh, grid, () => (inside = true));
  return inside;
}
