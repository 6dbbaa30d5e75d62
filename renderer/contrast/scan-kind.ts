import type { SeriesSummary } from '../../src-core/formats/scan';
import { affineColumn, spacingOf } from '../../src-core/volume/affine';
import { length, type Vec3 } from '../../src-core/volume/vec3';
import type { ScanSummary } from '../stores/scan';
import { scanExtent } from '../views/scan-extent';

const seriesOf = ({ series, seriesId }: ScanSummary) => series.find(({ id }) => id === seriesId);

/** A series' modality, where its files state one, and its description or else its file's name. */
export function titleOf({ modality, description, number, id }: SeriesSummary, name = id): string {
  const named = description || (number === undefined ? name : `Series ${number}`);
  return [modality === 'PT' ? 'PET' : modality, named].filter(Boolean).join(' · ');
}

export function seriesTitle(summary: ScanSummary): string {
  const series = seriesOf(summary);
  return series ? titleOf(series, summary.series.length > 1 ? series.id : summary.name) : summary.name;
}

/** The share of the voxels whose values lie in a range, to the nearest bins. */
export function shareBetween({ histogram: { counts, min, max } }: ScanSummary, low: number, high: number): number {
  let [within, total] = [0, 0];
  counts.forEach((count, bin) => {
    const value = min + ((bin + 0.5) * (max - min)) / counts.length;
    if (value >= low && value <= high) within += count;
    total += count;
  });
  return within / total;
}

/** Air lies near -1000, and fat and soft tissue on either side of 0. No MR or PET has air's values. */
export function isHounsfield(summary: ScanSummary): boolean {
  const { modality } = seriesOf(summary) ?? {};
  if (modality && modality !== 'CT') return false;
  const hasAir = shareBetween(summary, -1100, -850) > 3 * shareBetween(summary, -600, -350) + 0.002;
  return hasAir || (modality === 'CT' && summary.histogram.min < -50);
}

export const isEmission = (summary: ScanSummary) => ['PT', 'NM'].includes(seriesOf(summary)?.modality ?? '');

/**
 * A medical scanner states a modality, or at least places the scan round its patient. A stack of images or an industrial
 * scan begins at the origin or is centred on it, and its directions mean nothing. An NRRD file is the
 * exception, since it names its directions and could have left them out.
 */
export function hasAnatomy(summary: ScanSummary): boolean {
  const { grid, format, spacingAssumed } = summary;
  const isOffOrigin = (pointMm: Vec3) => length(pointMm) > length(spacingOf(grid.affine));
  const isPlaced =
    isOffOrigin(affineColumn(grid.affine, 3)) && (format === 'NRRD' || isOffOrigin(scanExtent(grid).centreMm));
  const isStated = seriesOf(summary)?.modality !== undefined;
  return !spacingAssumed && (isStated || isHounsfield(summary) || (isPlaced && !['TIFF', 'raw'].includes(format)));
}
