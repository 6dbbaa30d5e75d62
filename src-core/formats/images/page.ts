import type { VoxelArray, VoxelType } from '../../volume/volume';

/** One picture, whose header is read and checked and whose pixels are not yet. */
export interface Page {
  readonly columns: number;
  readonly rows: number;
  readonly type: VoxelType;
  readonly isColour: boolean;
  readonly whiteIsLow?: boolean;
  read(target: VoxelArray): void | Promise<void>;
}

export interface PictureFile {
  readonly format: string;
  /** The slices of each channel or time point. */
  readonly volumes: readonly { readonly label: string; readonly pages: readonly Page[] }[];
  /** In millimetres, as far as it is stated. */
  readonly spacing?: readonly (number | undefined)[];
  /** The step between slices, where a convention implies one that is not stated. */
  readonly impliedStepMm?: number;
  readonly slope?: number;
  readonly intercept?: number;
  readonly warnings?: readonly string[];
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
