import type { Grid, VoxelArray, VoxelType } from '../volume/volume';
import type { InputFile } from './files/input-file';
import type { OpenOptions, SeriesSummary } from './scan';

/** A scan whose header is read and checked, and whose voxels are not yet. */
export interface ScanSource extends Grid {
  readonly format: string;
  readonly type: VoxelType;
  readonly slope: number;
  readonly intercept: number;
  readonly spacingAssumed: boolean;
  readonly whiteIsLow?: boolean;
  /** Reading may add to these. */
  readonly warnings: string[];
  /** Fills `place(k)` with slice k and yields it, for from <= k < to in order, so voxels go straight to where they stay. */
  read(from: number, to: number, place: (k: number) => VoxelArray): AsyncIterable<VoxelArray>;
}

export interface ScanEntry {
  readonly summary: SeriesSummary;
  /** Made from the very file that the user named, and so taken before larger entries. */
  readonly named?: boolean;
  open(): ScanSource | Promise<ScanSource>;
}

export type ScanReader = (file: InputFile, options: OpenOptions) => ScanEntry[] | Promise<ScanEntry[]>;

/** The scans at a path, and what was set aside on the way to them. */
export interface Findings {
  readonly entries: ScanEntry[];
  readonly warnings: string[];
}
