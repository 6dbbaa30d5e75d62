import type { InputError } from '../errors';
import type { Grid, VoxelArray, VoxelType } from '../volume/volume';
import type { VoxelFile } from '../volume/voxel-file';
import type { SeriesSummary } from './scan';

export interface SliceReader {
  /** Fills `place(k)` with slice k and yields it, for from <= k < to in order, so voxels go straight to where they stay. */
  (from: number, to: number, place: (k: number) => VoxelArray): AsyncIterable<VoxelArray>;
  /** Reads any one slice at once. Only plainly stored voxels allow that. */
  readonly fill?: (k: number, slice: VoxelArray) => void;
  /** Opens the file, where it holds the slices just as memory would. */
  readonly openFile?: () => VoxelFile;
  /** Reads all slices as the 64-bit integers that are stored, which the volume's own type rounds. Each is soon overwritten. */
  readonly wide?: () => AsyncIterable<BigInt64Array | BigUint64Array>;
}

/** How this scan reads otherwise than in release 0.1, for the sake of projects that were saved with that. */
export interface Correction {
  /** Completes "now ...". */
  readonly what: string;
  /** Where the spacing has changed: the former one, of as many axes as it concerns. */
  readonly formerSpacing?: readonly number[];
}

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
  readonly correction?: Correction;
  readonly read: SliceReader;
}

export interface ScanEntry {
  readonly summary: SeriesSummary;
  /** Made from the very file that the user named, and so taken before larger entries. */
  readonly named?: boolean;
  /** A localizer, or pictures beside a DICOM study: taken only when asked for, or when there is nothing else. */
  readonly isMinor?: boolean;
  /** What a scanner's record says that it is. */
  readonly role?: 'radiographs' | 'reconstruction';
  open(): ScanSource | Promise<ScanSource>;
}

/** The scans at a path, and why files that looked like scans were set aside. */
export interface Findings {
  readonly entries: ScanEntry[];
  readonly faults: InputError[];
}
