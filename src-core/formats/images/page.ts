import type { VoxelArray, VoxelType } from '../../volume/volume';
import type { Counted } from '../files/name-numbers';
import type { Correction } from '../scan-source';

/** One picture, whose header is read and checked and whose pixels are not yet. */
export interface Page {
  readonly columns: number;
  readonly rows: number;
  readonly type: VoxelType;
  readonly isColour: boolean;
  readonly whiteIsLow?: boolean;
  read(target: VoxelArray): void | Promise<void>;
}

/** What a file says of the size and the values of its pixels. */
export interface Calibration {
  /** In millimetres, as far as it is stated. */
  readonly spacing?: readonly (number | undefined)[];
  /** The step between slices, where a convention implies one that is not stated. */
  readonly impliedStepMm?: number;
  readonly slope?: number;
  readonly intercept?: number;
  readonly correction?: Correction;
}

/** The slices of one channel at one time. */
export interface PictureVolume extends Calibration {
  readonly label: string;
  readonly pages: readonly Page[];
  /** Where each page lies in the stack, if some are missing. */
  readonly places?: readonly number[];
  /** What the pages are said to be, if they are taken for slices only because there are no others. */
  readonly standIn?: Counted;
  /** It lies in other files of the set than the one that was opened. */
  readonly isElsewhere?: boolean;
  readonly warnings?: readonly string[];
}

export interface PictureFile {
  readonly format: string;
  readonly volumes: readonly PictureVolume[];
  /** The paths of the other files that it describes. */
  readonly members?: readonly string[];
}

export const singlePage = (format: string, page: Page): PictureFile => ({
  format,
  volumes: [{ label: '', pages: [page] }],
});

/** Value number `index` of a row of `bits`-bit values that starts at byte `start`, with the highest bit first. */
export function packedValue(bytes: Uint8Array, start: number, index: number, bits: number): number {
  const at = start + ((index * bits) >> 3);
  const window = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
  return (window >> (24 - bits - ((index * bits) & 7))) & ((1 << bits) - 1);
}
