import type { Volume } from '../volume/volume';
import { voxelFiles, type VoxelFile } from '../volume/voxel-file';
import type { Box } from './box';
import { trackTile, type Labels } from './hysteresis';
import type { EdgeSettings } from './types';

/** The labels lie in shared memory. So do the voxels, unless they are read from their file. */
interface EdgeWork {
  readonly volume: Volume;
  readonly file?: VoxelFile;
  readonly settings: EdgeSettings;
  readonly labels: Labels;
}

export default {
  name: 'edges',
  open({ volume, file, settings, labels }: EdgeWork) {
    if (file) voxelFiles.set(volume.slices, file);
    return { track: (tile: Box) => trackTile(volume, settings, labels, tile) };
  },
};
