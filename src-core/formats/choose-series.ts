import { InputError } from '../errors';
import { listed, quoted } from './faults';
import type { ScanEntry } from './scan-source';

const voxelsOf = ({ summary: { size } }: ScanEntry) => size[0] * size[1] * size[2];

function named({ summary: { id, description, size } }: ScanEntry): string {
  return `${id} (${[description, size.join(' x ')].filter(Boolean).join(', ')})`;
}

function matching(entries: readonly ScanEntry[], wanted: string): readonly ScanEntry[] {
  const exact = entries.filter(({ summary }) => summary.id.normalize() === wanted.normalize());
  if (exact.length > 0 || /^\d+\.\d+$/.test(wanted)) return exact;
  return entries.filter(
    ({ summary }) => summary.uid === wanted || (wanted !== '' && summary.number === Number(wanted)),
  );
}

/** Takes the series asked for, or else the one of the file named, or else the largest; of equals, the first. */
export function chooseSeries(path: string, entries: readonly ScanEntry[], wanted?: string) {
  const candidates = wanted === undefined ? entries : matching(entries, wanted.trim());
  if (candidates.length === 0) {
    const choices = listed(entries.slice(0, 21).map(named), 20);
    throw new InputError('no-such-series', `${path} has no series ${quoted(wanted ?? '')}. Choose from ${choices}.`);
  }
  // A single picture may have more pixels than a whole scan, but is never what is wanted.
  const preferences = [
    (entry: ScanEntry) => entry.named,
    (entry: ScanEntry) => entry.summary.size[2] > 1,
    (entry: ScanEntry) => entry.role !== 'radiographs',
    (entry: ScanEntry) => !entry.isMinor,
    (entry: ScanEntry) => entry.role === 'reconstruction',
  ];
  const entry = preferences
    .reduce((left, isPreferred) => (left.some(isPreferred) ? left.filter(isPreferred) : left), candidates)
    .reduce((best, next) => (voxelsOf(next) > voxelsOf(best) ? next : best));
  const others = candidates.filter((other) => other !== entry).map(named);
  const choice = `${path} holds several scans, and ${named(entry)} is opened. Choose another with --series: ${listed(others)}.`;
  return { entry, warnings: others.length > 0 ? [choice] : [] };
}
