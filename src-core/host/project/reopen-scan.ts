// Finds a project's scan again, also where a reader has been corrected since the project was saved.
import { InputError } from '../../errors';
import { chooseSeries } from '../../formats/choose-series';
import { rounded } from '../../formats/faults';
import { findScans } from '../../formats/find-scans';
import { openFound, openScan, type OpenOptions, type Scan } from '../../formats/open-scan';
import { byAxis } from '../../formats/placement';
import type { Correction, Findings } from '../../formats/scan-source';
import type { Progress } from '../../progress';
import { spacingOf } from '../../volume/affine';
import { fingerprintOf, parseFingerprint } from './fingerprint';

export interface Reopened {
  readonly scan: Scan;
  /** Those that give this scan from now on. */
  readonly options: OpenOptions;
  /** What is otherwise than when the project was saved. The scan's warnings hold these too. */
  readonly changes: readonly string[];
}

interface Reading extends Reopened {
  readonly correction?: Correction;
}

/** Each is read whole, so a study of thousands of volumes is not searched to its end. */
const MOST_OTHER_SERIES = 256;

const inMm = (spacing: readonly number[]) => `${spacing.map(rounded).join(' x ')} mm`;
const corrected = (path: string, { what }: Correction) =>
  `Voxform reads ${path} otherwise than when this project was saved: now ${what}.`;

/** Surfaces are stored in millimetres, so they stay on their scan only at the spacing at which they were made. */
async function read(
  path: string,
  findings: Findings,
  saved: OpenOptions,
  isEarlier: boolean,
  progress?: Progress,
): Promise<Reading> {
  const { entry } = chooseSeries(path, findings.entries, saved.series);
  const { correction, affine } = isEarlier ? await entry.open() : {};
  const former = saved.spacing ? undefined : correction?.formerSpacing;
  const stated = affine && spacingOf(affine);
  if (!correction || !former || !stated || former.every((mm, axis) => mm === stated[axis])) {
    return { scan: await openFound(path, findings, saved, progress), options: saved, changes: [], correction };
  }
  const options = { ...saved, spacing: byAxis((axis) => former[axis] ?? stated[axis]) };
  const kept = `That gives a spacing of ${inMm(stated)}. The project keeps ${inMm(options.spacing)}, so that its surfaces stay in place, and their sizes are at that scale.`;
  return {
    scan: await openFound(path, findings, options, progress),
    options,
    changes: [`${corrected(path, correction)} ${kept}`],
    correction,
  };
}

function withChange(reading: Reading, ...added: string[]): Reopened {
  const changes = [...added, ...reading.changes];
  return {
    options: reading.options,
    changes,
    scan: { ...reading.scan, warnings: [...changes, ...reading.scan.warnings] },
  };
}

/** `6.2` is part of series `6`, and `a.tif#2` of `a.tif`. */
const wholeOf = (id = '') => id.replace(/^(\d+)\.\d+$|#\d+$/, '$1');

/**
 * Takes the series whose voxels the project was made on, under whatever id it now has. If there is none, and a
 * correction explains that, it takes today's reading. A project that a script wrote may expect no fingerprint.
 */
export async function reopenScan(
  { path, options, fingerprint }: { path: string; options: OpenOptions; fingerprint?: string },
  progress?: Progress,
): Promise<Reopened> {
  if (!fingerprint) return { scan: await openScan(path, options, progress), options, changes: [] };
  const { hash, isEarlier } = parseFingerprint(fingerprint);
  // With a series named, a folder's scans are listed even where it would otherwise ask about a raw file.
  const findings = await findScans(path, { ...options, series: options.series ?? '' }, progress);
  const faults: InputError[] = [];
  const attempt = (wanted: OpenOptions) =>
    read(path, findings, wanted, isEarlier, progress).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      return void faults.push(error);
    });

  const asSaved = await attempt(options);
  if (asSaved && fingerprintOf(asSaved.scan.volume) === hash) return withChange(asSaved);
  const isRelated = (id: string) => wholeOf(id) === wholeOf(options.series ?? asSaved?.scan.seriesId);
  const ids = findings.entries
    .map(({ summary }) => summary.id)
    .sort((a, b) => Number(isRelated(b)) - Number(isRelated(a)));
  for (const series of ids.filter((id) => id !== asSaved?.scan.seriesId).slice(0, MOST_OTHER_SERIES)) {
    const other = await attempt({ ...options, series });
    if (!other || fingerprintOf(other.scan.volume) !== hash) continue;
    const former = options.series === undefined ? 'the one that opened by default' : options.series;
    return withChange(
      other,
      `The project's scan is now series ${series} of ${path}. When it was saved, that was ${former}.`,
    );
  }

  const series = asSaved ? options.series : ids.find(isRelated);
  const nearest =
    asSaved ?? (await attempt({ ...options, series })) ?? (await attempt({ ...options, series, crop: undefined }));
  if (nearest?.correction) {
    const outcome = `Its voxels differ from those that the surfaces were made on. They are kept as saved; check them against the scan.`;
    return withChange(nearest, `${corrected(path, nearest.correction)} ${outcome}`);
  }
  if (!asSaved) throw faults[0];
  throw new InputError(
    'different-scan',
    `${path} is not the scan that this project was made on: its size or values differ. Find the original scan.`,
  );
}
