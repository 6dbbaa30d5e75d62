import { availableParallelism } from 'node:os';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { startWorkers, Team } from '../threads/team';
import { createVolume, type Volume } from '../volume/volume';
import { voxelFiles } from '../volume/voxel-file';
import { tilesOf } from './box';
import edgesJob from './edges.job';
import { joinTiles, type Labels } from './hysteresis';
import { resolveEdgeSettings } from './settings';
import type { EdgeMap, EdgeSettings } from './types';

export interface EdgeOptions extends Partial<EdgeSettings> {
  /** The most threads to use, the caller's included. The default is one a core. The result does not depend on it. */
  readonly threads?: number;
  readonly progress?: Progress;
}

/** A worker takes as long to start as about this many tiles take to compute. */
const TILES_A_THREAD = 4;

/** Canny's edge detector in three dimensions and in millimetres. Settings that are not given are chosen. */
export async function detectEdges(volume: Volume, options: EdgeOptions = {}): Promise<EdgeMap> {
  const { threads = availableParallelism(), progress } = options;
  if (!Number.isInteger(threads) || threads < 1) {
    throw new InputError('bad-threads', `Cannot work on ${threads} threads. Give a whole number of 1 or more.`);
  }
  const worthwhile = Math.min(
    threads,
    Math.floor(tilesOf({ origin: [0, 0, 0], size: volume.size }).length / TILES_A_THREAD),
  );
  // They start while the thresholds are chosen.
  startWorkers(worthwhile);
  return edgeMapOf(volume, resolveEdgeSettings(volume, options), worthwhile, progress);
}

/** The same map, for a volume whose voxels other threads cannot read. */
export function detectEdgesOnThisThread(volume: Volume, settings: EdgeSettings, progress?: Progress): EdgeMap {
  return edgeMapOf(volume, settings, 1, progress);
}

function edgeMapOf(volume: Volume, settings: EdgeSettings, threads: number, progress?: Progress): EdgeMap {
  const edges = createVolume(volume, 'uint8');
  const labels: Labels = { origin: [0, 0, 0], size: volume.size, slices: edges.slices as Uint8Array[] };
  const tiles = tilesOf(labels);
  const file = voxelFiles.get(volume.slices);
  // Cloning slices that are read on demand would read them all.
  const team = new Team(
    edgesJob,
    { volume: file ? { ...volume, slices: [] } : volume, file, settings, labels },
    threads,
  );
  const tracked = team.map('track', tiles, (fraction) => progress?.('Finding edges', fraction));
  return { volume: edges, settings, edgeVoxels: joinTiles(labels, tracked) };
}
