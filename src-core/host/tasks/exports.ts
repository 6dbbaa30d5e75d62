import { exportRegions } from '../../formats/export/export-regions';
import type { Part } from '../../formats/export/parts';
import type { SurfaceRef } from '../protocol/evolution';
import type { TaskContext } from './context';

export function write(
  { path, parts }: { path: string; parts: (Part & { surface: SurfaceRef })[] },
  context: TaskContext,
) {
  const regions = parts.map(({ surface, name, colour }) => ({ ...context.region(surface), name, colour }));
  exportRegions([path], regions, { volume: context.volume, progress: context.progress });
}
