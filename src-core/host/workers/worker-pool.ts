import { availableParallelism } from 'node:os';
import type { Scan } from '../../formats/open-scan';
import type { Results } from '../project/project-file';
import type { SurfaceRef } from '../protocol/evolution';
import { scanIdOf } from '../protocol/project';
import type { Job, Outcome } from './job';
import { WorkerQueue, type Call } from './worker-queue';

/** A label map may bring hundreds of surfaces, which are quickly made, so they share this many workers. */
const SHARED_WORKERS = Math.min(availableParallelism(), 4);

const shareOf = (id: string) => [...id].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % SHARED_WORKERS;

/** The workers over the open scans: for each scan one for each file of tasks, and one for each inflated surface. */
export class WorkerPool {
  private readonly queues = new Map<string, { queue: WorkerQueue; scanId: string; surfaceId?: string }>();

  constructor(
    private readonly workerFile: URL,
    private readonly scans = new Map<string, Scan>(),
    private readonly results?: Results,
  ) {}

  run(job: Job, call: Call): Promise<Outcome> {
    const [file] = job.name.split('.');
    const surface = file === 'evolution' ? (job.params as { surface: SurfaceRef }).surface : undefined;
    const scanId = scanIdOf(surface ?? job);
    const isShared = surface?.recipe.settings.shape !== undefined;
    const ownerOf = (id: string) => (isShared ? shareOf(id) : id);
    const key = JSON.stringify([scanId, file, surface && ownerOf(surface.id)]);
    const queue =
      this.queues.get(key)?.queue ??
      new WorkerQueue({
        workerFile: this.workerFile,
        scan: this.scans.get(scanId),
        stored: new Map([...(this.results ?? [])].filter(([id]) => surface && ownerOf(id) === ownerOf(surface.id))),
        delegate: (asked, itsCall) => this.run({ scan: scanId, ...asked }, itsCall),
      });
    this.queues.set(key, { queue, scanId, surfaceId: isShared ? undefined : surface?.id });
    return queue.run(job, call);
  }

  /** Adds, replaces or drops one scan, and ends the workers that held the former one. */
  setScan(id: string, scan: Scan | undefined): Promise<void> {
    if (scan) this.scans.set(id, scan);
    else this.scans.delete(id);
    return this.closeWhere(({ scanId }) => scanId === id);
  }

  /** Frees the history of a surface that is no longer in the document. */
  release(id: string): Promise<void> {
    const call = { signal: new AbortController().signal, progress() {} };
    for (const [key, { queue, scanId }] of this.queues) {
      if (key === JSON.stringify([scanId, 'evolution', shareOf(id)]))
        void queue.run({ name: 'evolution.forget', params: { id } }, call);
    }
    return this.closeWhere(({ surfaceId }) => surfaceId === id);
  }

  close(): Promise<void> {
    return this.closeWhere(() => true);
  }

  private async closeWhere(matches: (owner: { scanId: string; surfaceId?: string }) => boolean): Promise<void> {
    const closing = [...this.queues].filter(([, owner]) => matches(owner));
    for (const [key] of closing) this.queues.delete(key);
    await Promise.all(closing.map(([, { queue }]) => queue.close()));
  }
}
