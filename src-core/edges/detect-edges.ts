import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { createVolume, type Volume } from '../volume/volume';
import { tilesOf } from './box';
import { joinTiles, type Labels, type TrackedTile } from './hysteresis';
import { resolveEdgeSettings } from './settings';
import { trackTiles, type TileQueue } from './tile-queue';
import type { EdgeMap, EdgeSettings } from './types';

export interface EdgeOptions extends Partial<EdgeSettings> {
  /** The most threads to use, the caller's included. The default is one a core. The result does not depend on it. */
  readonly threads?: number;
  readonly progress?: Progress;
}

/** A worker takes as long to start as about this many tiles take to compute. */
const TILES_A_THREAD = 4;

/** The calling thread works too, so the work never waits for a worker to start. */
async function trackAllTiles(queue: TileQueue, threads: number, progress?: Progress): Promise<TrackedTile[]> {
  const total = queue.tiles.length;
  const tracked: TrackedTile[] = [];
  const workers = Array.from(
    { length: Math.min(threads, Math.floor(total / TILES_A_THREAD)) - 1 },
    () => new Worker(new URL('./edges.worker.js', import.meta.url), { workerData: queue }),
  );
  try {
    await new Promise<void>((resolve, reject) => {
      const take = (tile: TrackedTile) => tracked.push(tile) === total && resolve();
      for (const worker of workers) worker.on('message', take).on('error', reject);
      for (const tile of trackTiles(queue)) {
        progress?.('Finding edges', Math.min(Atomics.load(queue.taken, 0) / total, 1));
        take(tile);
      }
    });
    return tracked;
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}

/** Canny's edge detector in three dimensions and in millimetres. Settings that are not given are chosen. */
export async function detectEdges(volume: Volume, options: EdgeOptions = {}): Promise<EdgeMap> {
  const { threads = availableParallelism(), progress } = options;
  if (!Number.isInteger(threads) || threads < 1) {
    throw new InputError('bad-threads', `Cannot work on ${threads} threads. Give a whole number of 1 or more.`);
  }
  const { queue, finish } = plan(volume, resolveEdgeSettings(volume, options));
  return finish(await trackAllTiles(queue, threads, progress));
}

/** The same map, for a caller that cannot wait for other threads. */
export function detectEdgesOnThisThread(volume: Volume, settings: EdgeSettings, progress?: Progress): EdgeMap {
  const { queue, finish } = plan(volume, settings);
  const report = (tile: TrackedTile, at: number) => (progress?.('Finding edges', (at + 1) / queue.tiles.length), tile);
  return finish(Array.from(trackTiles(queue), report));
}

function plan(volume: Volume, settings: EdgeSettings): { queue: TileQueue; finish(tiles: TrackedTile[]): EdgeMap } {
  const edges = createVolume(volume, 'uint8');
  const labels: Labels = { origin: [0, 0, 0], size: volume.size, slices: edges.slices as Uint8Array[] };
  return {
    queue: { volume, settings, labels, tiles: tilesOf(labels), taken: new Int32Array(new SharedArrayBuffer(4)) },
    finish: (tiles) => ({ volume: edges, settings, edgeVoxels: joinTiles(labels, tiles) }),
  };
}
