import type { Volume } from '../volume/volume';

/** Thresholds are gradient magnitudes: the scan's units of intensity a millimetre. */
export interface EdgeSettings {
  /** The Gaussian blur under which edges are sought. */
  readonly sigmaMm: number;
  /** A voxel of at least this magnitude is an edge if a chain of such voxels joins it to a strong one. */
  readonly low: number;
  /** A voxel of at least this magnitude is strong, and always an edge. */
  readonly high: number;
}

export interface EdgeMap {
  /** On the scan's own grid: 1 on edges and 0 elsewhere. */
  readonly volume: Volume;
  /** As given or chosen. */
  readonly settings: EdgeSettings;
  readonly edgeVoxels: number;
}

/** What each of the detector's five stages leaves. */
export type EdgeLayer = 'smoothed' | 'gradient' | 'thinned' | 'classified' | 'edges';
