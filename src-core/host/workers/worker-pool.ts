import type { Scan } from '../../formats/open-scan';
import type { Results } from '../project/project-file';
import type { SurfaceRef } from '../protocol/evolution';
import type { Job, Outcome } from './job';
import { WorkerQueue, type Call } from './worker-queue';

const evolutionQueue = (surfaceId: string) => `evolution of ${surfaceId}`;

/** The workers over one scan: one for each file of tasks, and one for each surface's evolution. */
export class WorkerPool {
  private readonly queues = new Map<string, WorkerQueue>();

  constructor(
    private readonly workerFile: URL,
    private readonly scan?: Scan,
    private readonly results?: Results,
  ) {}

  run(job: Job, call: Call): Promise<Outcome> {
    const [file] = job.name.split('.');
    const surfaceId = file === 'evolution' ? (job.params as { surface: SurfaceRef }).surface.id : undefined;
    const key = surfaceId === undefined ? file : evolutionQueue(surfaceId);
    const queue =
      this.queues.get(key) ??
      new WorkerQueue({
        workerFile: this.workerFile,
        scan: this.scan,
        stored: surfaceId === undefined ? undefined : this.results?.get(surfaceId),
        delegate: (...args) => this.run(...args),
      });
    this.queues.set(key, queue);
    return queue.run(job, call);
  }

  /** Frees the history of a surface that is no longer in the document. */
  async release(surfaceId: string): Promise<void> {
    await this.queues.get(evolutionQueue(surfaceId))?.close();
  }

  async close(): Promise<void> {
    await Promise.all([...this.queues.values()].map((queue) => queue.close()));
  }
}
