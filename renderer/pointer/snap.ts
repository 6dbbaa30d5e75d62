import { add, distance, dot, scale, subtract, type Vec3 } from '../../src-core/volume/vec3';
import { useFrameStore } from '../stores/frames';
import { useSurfaceStore } from '../stores/surfaces';
import type { Projection } from '../views/projection';
import { cutMesh, type Contour } from '../views/slice/outline';

const SNAP_PX = 7;

/** The pointer asks many times in one slice, and cutting a large mesh is slow. */
const lastCuts = new WeakMap<Float32Array, { plane: string; contours: Contour[] }>();

function outlines(pointMm: Vec3, { right, down, inward }: Projection): Contour[] {
  const plane = String([right, inward, dot(pointMm, inward).toFixed(6)]);
  return useSurfaceStore().all.flatMap(({ id, visible }) => {
    const mesh = visible && useFrameStore().answerOf(id)?.value.frame.mesh;
    if (!mesh) return [];
    if (lastCuts.get(mesh.positionsMm)?.plane !== plane) {
      const contours = cutMesh(mesh.positionsMm, mesh.triangles, { right, down, inward, centreMm: pointMm });
      lastCuts.set(mesh.positionsMm, { plane, contours });
    }
    return lastCuts.get(mesh.positionsMm)!.contours;
  });
}

/** The nearest point of a surface's outline in a slice, if one is within a few pixels. In 3D a hit is on the surface already. */
export function snapToSurface(pointMm: Vec3, projection: Projection): Vec3 {
  if (projection.view === 'scene') return pointMm;
  const { right, down, toScreen } = projection;
  const flat: Vec3 = [dot(pointMm, right), dot(pointMm, down), 0];
  let [leastMm, nearest] = [SNAP_PX / Math.abs(toScreen(add(pointMm, right))[0] - toScreen(pointMm)[0]), flat];
  for (const { points } of outlines(pointMm, projection)) {
    for (let at = 2; at < points.length; at += 2) {
      const from: Vec3 = [points[at - 2], points[at - 1], 0];
      const side = subtract([points[at], points[at + 1], 0], from);
      const foot = add(
        from,
        scale(side, Math.min(Math.max(dot(subtract(flat, from), side) / dot(side, side) || 0, 0), 1)),
      );
      if (distance(foot, flat) < leastMm) [leastMm, nearest] = [distance(foot, flat), foot];
    }
  }
  return add(pointMm, add(scale(right, nearest[0] - flat[0]), scale(down, nearest[1] - flat[1])));
}
