import { resolve, sep } from 'node:path';
import type { Scan } from '../formats/scan';
import type { Results } from './project/project-file';
import { RecentFiles } from './recent-files';
import { Recovery } from './recovery';
import { valueOf } from './workers/job';
import { WorkerPool } from './workers/worker-pool';
import type { Call } from './workers/worker-queue';

const WORKER_NAME = 'task.worker.js';

export interface SessionOptions {
  /** Holds the recent files, the samples and unsaved work. */
  readonly stateFolder: string;
  /** The folder of the built workers, with a closing slash; by default that of this bundle. */
  readonly workerFolder?: URL;
  /** What the window opens at its start. */
  readonly initialPaths?: readonly string[];
  onRecentChange?(paths: string[]): void;
}

/** What the host keeps for one window: the workers over its scans, and its files in the state folder. */
export class Session {
  readonly recent: RecentFiles;
  readonly recovery: Recovery;
  workers: WorkerPool;
  /** The stored surfaces of the project that was read last, which wait for its scan to be opened. */
  awaitingScan?: Results;
  /** That project's other scans. They are read before its first, which then brings them all in at once. */
  readonly awaitingFirst = new Map<string, Scan>();
  private readonly workerFile: URL;

  constructor(readonly options: SessionOptions) {
    this.workerFile = new URL(WORKER_NAME, options.workerFolder ?? import.meta.url);
    this.recent = new RecentFiles(options.stateFolder);
    this.recovery = new Recovery(options.stateFolder);
    this.workers = new WorkerPool(this.workerFile);
  }

  /** Runs a task in a worker that ends with it, which returns all the memory that reading files took. */
  async runOnce<Task extends (params: never, context: never) => unknown>(
    name: string,
    params: Parameters<Task>[0],
    call: Call,
  ): Promise<Awaited<ReturnType<Task>>> {
    const workers = new WorkerPool(this.workerFile);
    try {
      return valueOf(await workers.run({ name, params }, call)) as Awaited<ReturnType<Task>>;
    } finally {
      void workers.close();
    }
  }

  /** Replaces all that is open. Resolves when the former workers have ended. */
  setScans(scans = new Map<string, Scan>(), results?: Results): Promise<void> {
    const closing = this.workers.close();
    this.workers = new WorkerPool(this.workerFile, scans, results);
    return closing;
  }

  remember(path: string): void {
    // Samples and uploads are ours, and may be gone tomorrow.
    if (path.startsWith(resolve(this.options.stateFolder) + sep)) return;
    this.recent.add(path);
    this.options.onRecentChange?.(this.recent.list());
  }

  async close(): Promise<void> {
    this.recovery.leave();
    await this.workers.close();
  }
}
