import type { Services } from '../services/services';

/**
 * Each file of host/tasks runs in a worker of its own, one request at a time, and may keep a cache between them.
 * Its exported function `name(params, context)` answers the request `file.name`.
 */
interface TaskFiles {
  previews: typeof import('../tasks/previews');
  viewer: typeof import('../tasks/viewer');
  overview: typeof import('../tasks/overview');
  layers: typeof import('../tasks/layers');
  edges: typeof import('../tasks/edges');
  readings: typeof import('../tasks/readings');
  speed: typeof import('../tasks/speed');
  evolution: typeof import('../tasks/evolution');
  gbbs: typeof import('../tasks/gbbs');
  atlas: typeof import('../tasks/atlas');
  convex: typeof import('../tasks/convex');
  paths: typeof import('../tasks/paths');
  inspection: typeof import('../tasks/inspection');
  statistics: typeof import('../tasks/statistics');
  shapes: typeof import('../tasks/shapes');
  exports: typeof import('../tasks/exports');
}

type Task = {
  [File in keyof TaskFiles]: {
    [Name in keyof TaskFiles[File] & string]: { name: `${File}.${Name}`; run: TaskFiles[File][Name] };
  }[keyof TaskFiles[File] & string];
}[keyof TaskFiles];

type Handlers = Services & { [Each in Task as Each['name']]: Each['run'] };

export type RequestName = keyof Handlers;
export type ParamsOf<Name extends RequestName> = Parameters<Handlers[Name]>[0];
export type ResultOf<Name extends RequestName> = Awaited<ReturnType<Handlers[Name]>>;
