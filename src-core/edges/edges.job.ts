import type { Volume } from '../volume/volume';
import type { Box } from './box';
import { trackTile, type Labels } from './hysteresis';
import type { EdgeSettings } from './types';

export default {
  name: 'edges',
  /** The voxels and the labels lie in shared memory. */
  open: ({ volume, settings, labels }: { volume: Volume; settings: EdgeSettings; labels: Labels }) => ({
    track: (tile: Box) => trackTile(volume, settings, labels, tile),
  }),
};
