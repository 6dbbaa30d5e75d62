import { GbbsMesh } from '../../models/gbbs/gbbs-mesh';
import type { GbbsShape } from '../../models/types';
import type { Vec3 } from '../../volume/vec3';
import { displayMesh } from '../debugger/display-mesh';
import type { SurfaceRef } from '../protocol/evolution';
import { lastResult } from '../workers/last-result';
import type { TaskContext } from './context';

const lastShape = lastResult<GbbsShape | undefined>();
const lastMesh = lastResult<GbbsMesh>();

/** Undefined at a step of any other model. */
export function shape({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  return lastShape(surface, () => {
    const model = context.model(surface);
    return model?.kind === 'gbbs' ? model : undefined;
  });
}

/** The surface as it would be with one control point moved. */
export function preview(
  { surface, vertex, toMm }: { surface: SurfaceRef; vertex: number; toMm: Vec3 },
  context: TaskContext,
) {
  const controlMesh = shape({ surface }, context)?.controlMesh;
  if (!controlMesh) return undefined;
  const moved = controlMesh.positionsMm.slice();
  moved.set(toMm, 3 * vertex);
  const mesh = lastMesh(surface, () => new GbbsMesh(controlMesh.corners, moved.length / 3));
  const { positionsMm, normals, triangles } = displayMesh(mesh.surfaceOf(moved));
  return { positionsMm, normals, triangles };
}
