import type { Region } from '../../formats/export/region';
import type { Scan } from '../../formats/open-scan';
import type { ModelShape } from '../../models/types';
import type { Progress } from '../../progress';
import type { BezierSurface } from '../../surface/types';
import type { Volume } from '../../volume/volume';
import type { Result } from '../project/result';
import type { SurfaceRef } from '../protocol/evolution';

/** What a task can reach besides its parameters. */
export interface TaskContext {
  readonly scan: Scan;
  readonly volume: Volume;
  /** In the worker of a surface's evolution: what the open project stores of its surfaces, by their ids. */
  readonly stored: ReadonlyMap<string, Result>;
  /** Throws once the request is cancelled. A task that does not call it has its worker ended instead. */
  readonly progress: Progress;
  /** The surface of any step of any evolution, fetched from the worker that holds it. */
  surface(ref: SurfaceRef): BezierSurface;
  /** The same with its checked triangles at the default chord, ready to export. */
  region(ref: SurfaceRef): Region;
  /** The same as a project stores it. */
  result(ref: SurfaceRef): Result;
  /** Its control mesh or its charts, once a model has taken over. */
  model(ref: SurfaceRef): ModelShape | undefined;
}
