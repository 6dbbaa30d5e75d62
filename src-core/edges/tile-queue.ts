import type { Volume } from '../volume/volume';
import type { Box } from './box';
import { trackTile, type Labels, type TrackedTile } from './hysteresis';
import type { EdgeSettings } from './types';

/** Posted to every thread. The voxels, the labels and the counter lie in shared memory. */
export interface TileQueue {
  readonly volume: Volume;
  readonly settings: EdgeSettings;
  readonly labels: Labels;
  readonly tiles: readonly Box[];
  /** Its one element counts the tiles that have been asked for. */
  readonly taken: Int32Array;
}

/** Works on tiles that no other thread has taken, until there are none. */
export function* trackTiles({ volume, settings, labels, tiles, taken }: TileQueue): Generator<TrackedTile> {
  for (let tile; (tile = tiles[Atomics.add(taken, 0, 1)]);) yield trackTile(volume, settings, labels, tile);
}
