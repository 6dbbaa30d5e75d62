import type { Vec3 } from '../volume/vec3';
import type { Grid, Volume, VoxelType } from '../volume/volume';

/** How the voxels of a raw file lie. What is left out comes from a sidecar or from the file's name. */
export interface RawOptions {
  readonly size?: Vec3;
  readonly type?: VoxelType;
  readonly endian?: 'little' | 'big';
  /** The length of the header of each file. */
  readonly skipBytes?: number;
}

/** Plain data that survives JSON: the same path and options give the same volume again. */
export interface OpenOptions {
  /** The id, number or UID of a series. */
  readonly series?: string;
  /** Replaces the file's spacing, in millimetres, before any downsampling. Directions and origin stay. */
  readonly spacing?: Vec3;
  readonly raw?: RawOptions;
  /** The first and the last voxel to keep, as indices of the whole scan. */
  readonly crop?: { readonly from: Vec3; readonly to: Vec3 };
  /** Each block of this many voxels becomes one, their mean. */
  readonly downsample?: Vec3;
}

/** One volume among those at a path: a DICOM series, one of its echoes or time points, or a file of a folder. */
export interface SeriesSummary {
  /** Unique at its path; the value for `OpenOptions.series`. */
  readonly id: string;
  readonly description: string;
  /** As stored, before any resampling. */
  readonly size: Vec3;
  readonly number?: number;
  readonly uid?: string;
  /** Series that share it share their coordinates. */
  readonly frameOfReferenceUid?: string;
  readonly modality?: string;
}

export interface ScanFacts {
  /** The file's or folder's name, without its ending. */
  readonly name: string;
  readonly format: string;
  readonly warnings: readonly string[];
  /** Neither the file nor the options state the spacing, so every length may be wrong. */
  readonly spacingAssumed: boolean;
  /** The file asks that low values be shown white. The values themselves are as stored. */
  readonly whiteIsLow: boolean;
  /** Everything found at the path, and the id of the one that was taken. */
  readonly series: readonly SeriesSummary[];
  readonly seriesId: string;
}

export interface Scan extends ScanFacts {
  readonly volume: Volume;
}

/** What headers alone tell, before any cropping or downsampling. */
export interface ScanDescription extends ScanFacts {
  readonly grid: Grid;
  readonly type: VoxelType;
  readonly bytes: number;
  /** The most that one volume may take on this machine. */
  readonly limitBytes: number;
}
