import { listed } from '../faults';
import type { Grid } from '../../volume/volume';
import type { Mask } from '../../volume/voxel-box';

export interface LabelStyle {
  readonly name?: string;
  /** sRGB, as #rrggbb. */
  readonly colour?: string;
}

/** A label of a label map, a segment or a structure. */
export interface Label extends LabelStyle {
  /** A whole number in decimal digits, since 64 bits do not fit a JavaScript number. Unique in its file. */
  readonly id: string;
  /** The box round its voxels. */
  readonly grid: Grid;
  /** The mask holds shares from 0 to 255. */
  readonly isFractional?: boolean;
  mask(): Mask;
}

/** The DICOM images that a segmentation was drawn on. */
export interface DrawnOn {
  readonly frameOfReferenceUids: readonly string[];
  readonly seriesUids: readonly string[];
}

export interface Labels {
  readonly labels: readonly Label[];
  /** The voxels of the file, or for contours a box round them all. */
  readonly grid: Grid;
  readonly warnings: readonly string[];
  readonly drawnOn?: DrawnOn;
}

/** Red, green and blue from 0 to 1 as #rrggbb; undefined unless there are three numbers. */
export function colourOf(shares: readonly number[]): string | undefined {
  if (shares.length < 3 || !shares.slice(0, 3).every(Number.isFinite)) return undefined;
  const hex = (share: number) => Math.round(255 * Math.min(Math.max(share, 0), 1)).toString(16);
  return `#${[0, 1, 2].map((at) => hex(shares[at]).padStart(2, '0')).join('')}`;
}

export const emptyWarnings = (path: string, names: readonly string[]): string[] =>
  names.length > 0 ? [`Empty in ${path}, and so left out: ${listed(names)}.`] : [];
