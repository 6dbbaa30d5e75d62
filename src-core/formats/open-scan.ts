import { resolve } from 'node:path';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { spacingOf } from '../volume/affine';
import { chooseSeries } from './choose-series';
import { counted, damaged, rounded } from './faults';
import { stemOf } from './files/input-file';
import { findScans } from './find-scans';
import { volumeLimitBytes } from './limits';
import { isPlacement, isSpacing, withSpacing } from './placement';
import type { OpenOptions, Scan, ScanDescription, ScanFacts } from './scan';
import type { Findings, ScanEntry, ScanSource } from './scan-source';
import { loadVolume, volumeBytes } from './voxels/load-volume';
import { reduce } from './voxels/reduce';
import { withRisingValues } from './voxels/rescale';
import { straighten } from './voxels/straighten';

export type { OpenOptions, RawOptions, Scan, ScanDescription, SeriesSummary } from './scan';

/** The entry's voxels on a square grid, at the spacing that the options give. */
export async function openEntry(path: string, entry: ScanEntry, { spacing }: OpenOptions): Promise<ScanSource> {
  if (spacing && !(spacing.length === 3 && spacing.every(isSpacing))) {
    throw new InputError('bad-spacing', `${spacing} cannot be a spacing. Give three lengths in millimetres, above 0.`);
  }
  const stored = await entry.open();
  if (!isPlacement(stored.affine)) throw damaged(path, 'the directions or spacing that it states span no volume');
  if (!Number.isFinite(stored.slope + stored.intercept)) throw damaged(path, 'the scale of its values is not finite');
  const source = straighten(path, withRisingValues(stored));
  return spacing ? { ...source, affine: withSpacing(source.affine, spacing), spacingAssumed: false } : source;
}

function setAside(faults: readonly InputError[]): string[] {
  const shown = faults.slice(0, 3).map(({ message }) => `Set aside: ${message}`);
  const more = faults.length - shown.length;
  return more > 0 ? [...shown, `Set aside for like reasons: ${counted(more, 'more file')}.`] : shown;
}

async function openSource(path: string, { entries, faults }: Findings, options: OpenOptions) {
  const chosen = chooseSeries(path, entries, options.series);
  const source = await openEntry(path, chosen.entry, options);
  source.warnings.unshift(...setAside(faults), ...chosen.warnings);
  if (options.raw && source.format !== 'raw') {
    source.warnings.push(`${path} states its own layout, so the size and type given for raw voxels are not used.`);
  }
  if (source.size[2] === 1) source.warnings.push(`${path} holds a single slice, which encloses no volume.`);
  if (source.spacingAssumed) {
    const assumed = spacingOf(source.affine).map(rounded).join(' x ');
    source.warnings.push(
      `The voxel spacing is not fully stated, so ${assumed} mm is assumed and sizes may be wrong. Give the true spacing (--spacing X,Y,Z).`,
    );
  }
  const facts: ScanFacts = {
    name: stemOf(resolve(path)),
    format: source.format,
    warnings: source.warnings,
    spacingAssumed: source.spacingAssumed,
    whiteIsLow: source.whiteIsLow ?? false,
    series: entries.map(({ summary }) => summary),
    seriesId: chosen.entry.summary.id,
  };
  return { source, facts };
}

/** Opens one of the scans that were found at the path. */
export async function openFound(
  path: string,
  findings: Findings,
  options: OpenOptions,
  progress?: Progress,
  onDemand = false,
): Promise<Scan> {
  const { source, facts } = await openSource(path, findings, options);
  return { ...facts, volume: await loadVolume(path, reduce(path, source, options), progress, onDemand) };
}

/**
 * Opens a file, a folder or an archive. Whatever is wrong with it or with the options is an InputError.
 * With `onDemand`, a large uncompressed file is read only where it is used, and must stay in place until then.
 */
export async function openScan(
  path: string,
  options: OpenOptions = {},
  progress?: Progress,
  { onDemand = false } = {},
): Promise<Scan> {
  return openFound(path, await findScans(path, options, progress), options, progress, onDemand);
}

/** Reads headers only, so it also answers for a scan that is too large to open whole. */
export async function describeScan(
  path: string,
  options: OpenOptions = {},
  progress?: Progress,
): Promise<ScanDescription> {
  const { source, facts } = await openSource(path, await findScans(path, options, progress), options);
  const { size, affine, type } = source;
  return { ...facts, grid: { size, affine }, type, bytes: volumeBytes(source), limitBytes: volumeLimitBytes() };
}
