import { measureRegion } from '../../surface/measure-region';
import { patchCount } from '../../surface/types';
import type { SurfaceRef } from '../protocol/evolution';
import type { TaskContext } from './context';

export function measure({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  const region = context.region(surface);
  context.progress('Measuring', 0.5);
  const { shells, genus } = region.mesh.check;
  return { ...measureRegion(region, context.volume), patches: patchCount(region.surface), shells, genus };
}
