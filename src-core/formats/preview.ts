import { InputError } from '../errors';
import type { Progress } from '../progress';
import { spacingOf } from '../volume/affine';
import { chooseSeries } from './choose-series';
import { findScans } from './find-scans';
import { openEntry } from './open-scan';
import type { OpenOptions, SeriesSummary } from './scan';
import type { ScanSource } from './scan-source';
import { thumbnailOf, type Thumbnail } from './thumbnail';
import { newSlice } from './voxels/samples';

export interface SeriesChoice extends SeriesSummary {
  /** It is the one that `openScan` takes with the same options. */
  readonly isChosen: boolean;
  /** Its middle slice. */
  readonly thumbnail?: Thumbnail;
  /** Why it cannot be opened. */
  readonly problem?: string;
}

const [THUMBNAIL_SIDE, PREVIEW_SIDE] = [128, 384];
/** A functional study has thousands of time points that all look alike. */
const THUMBNAILS_PER_SERIES = 12;

async function pictureOf(source: ScanSource, side: number, wanted = source.size[2] >> 1): Promise<Thumbnail> {
  const k = Math.min(Math.max(Math.round(wanted), 0), source.size[2] - 1);
  const slice = newSlice(source.type, source.size);
  // Stopping at the slice spares reading on to the checksum.
  const reading = source.read(k, k + 1, () => slice)[Symbol.asyncIterator]();
  await reading.next();
  await reading.return?.();

  return thumbnailOf(slice, source.size, { side, spacing: spacingOf(source.affine), whiteIsLow: source.whiteIsLow });
}

/** Everything that can be chosen at a path. It reads one slice of each, and no whole volume. */
export async function listSeries(
  path: string,
  options: OpenOptions = {},
  progress?: Progress,
): Promise<SeriesChoice[]> {
  const { entries } = await findScans(path, options, progress);
  const chosen = chooseSeries(path, entries, options.series).entry;
  const shown = new Map<string, number>();
  const choices: SeriesChoice[] = [];
  for (const entry of entries) {
    progress?.('Drawing thumbnails', choices.length / entries.length);
    const choice = { ...entry.summary, isChosen: entry === chosen };
    const series = choice.uid ?? choice.id.replace(/#?\d+$/, '');
    shown.set(series, (shown.get(series) ?? 0) + 1);
    try {
      const isShown = Number(shown.get(series)) <= THUMBNAILS_PER_SERIES;
      choices.push(
        isShown ? { ...choice, thumbnail: await pictureOf(await openEntry(path, entry, {}), THUMBNAIL_SIDE) } : choice,
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      choices.push({ ...choice, problem: error.message });
    }
  }
  return choices;
}

/** One slice of the scan before any cropping, the middle one unless `k` is given, on which to draw a crop. */
export async function previewSlice(path: string, options: OpenOptions = {}, k?: number): Promise<Thumbnail> {
  const { entry } = chooseSeries(path, (await findScans(path, options)).entries, options.series);
  return pictureOf(await openEntry(path, entry, options), PREVIEW_SIDE, k);
}
