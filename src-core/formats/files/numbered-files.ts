import { dirname } from 'node:path';
import { listed } from '../faults';
import type { Correction } from '../scan-source';
import { inNaturalOrder, nameOf, type InputFile } from './input-file';
import {
  MOST_CHANNELS,
  namesTimeOrChannel,
  NUMBER,
  RENUMBERED,
  numbersInNames,
  ROUNDING,
  varietyOf,
  type Counted,
  type NameNumber,
} from './name-numbers';

/** Equal for the files of one folder whose names differ only in their numbers. */
export const patternOf = ({ path }: { path: string }) =>
  `${dirname(path)}/${nameOf(path)
    .normalize()
    .toLowerCase()
    .replace(NUMBER, '#')
    .replace(/\.tiff$/, '.tif')}`;

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/**
 * Which number counts the slices: one that is named so, or else one with no name; of several, that with the most values
 * and then the last. Times, or many channels, stand in where there is neither.
 */
function counterAmong(numbers: readonly NameNumber[]): NameNumber | undefined {
  const kinds: (Counted | undefined)[] = ['slice', undefined, 'time point', 'channel'];
  return kinds
    .map((kind) => numbers.filter(({ counts }) => counts === kind))
    .find(({ length }) => length > 0)
    ?.filter((number) => number.counts !== 'channel' || varietyOf(number) > MOST_CHANNELS)
    .sort((a, b) => varietyOf(a) - varietyOf(b))
    .at(-1);
}

/** Sorts files into runs of slices. The other numbers tell runs apart, as in `t2_z07`, unless each file has its own. */
export function numberedRuns(files: readonly InputFile[]): InputFile[][] {
  return groupBy(inNaturalOrder(files), patternOf).flatMap((alike) => {
    const numbers = numbersInNames(alike);
    const counter = counterAmong(numbers);
    if (!counter) return alike.map((file) => [file]);
    const isUnique = varietyOf(counter) === alike.length;
    const others = numbers.filter(
      (number) => number !== counter && varietyOf(number) < alike.length && (!isUnique || number.counts),
    );
    return groupBy([...alike.keys()], (n) => others.map(({ values }) => values[n]).join()).map((run) =>
      run.sort((a, b) => counter.values[a] - counter.values[b]).map((n) => alike[n]),
    );
  });
}

export function runOf(file: InputFile): InputFile[] {
  const alike = file.neighbours().filter((other) => patternOf(other) === patternOf(file));
  return numberedRuns(alike).find((run) => run.some(({ path }) => nameOf(path) === nameOf(file.path))) ?? [file];
}

export interface RunPlaces {
  /** In steps of the usual difference between numbers, so that a missing file leaves its place free. */
  readonly places: number[];
  /** That difference. */
  readonly step: number;
  readonly counts?: Counted;
  readonly warnings: string[];
  readonly correction?: Correction;
}

export const standInWarning = (path: string, things: Counted) =>
  `${path} states ${things}s and no slices, so they are stacked as if they were slices. Check that they are.`;

export function placesInRun(run: readonly InputFile[]): RunPlaces {
  const { values: numbers = [0], counts } = counterAmong(numbersInNames(run)) ?? {};
  const folder = dirname(run[0].path);
  const steps = numbers.slice(1).map((number, n) => number - numbers[n]);
  const step = steps.reduce((least, next) => Math.min(least, next), Infinity);
  const isWhole = numbers.every(Number.isInteger);
  const found = {
    step,
    counts,
    correction: !isWhole || numbers[0] < 0 || namesTimeOrChannel(run[0]) ? RENUMBERED : undefined,
    places: run.map((_, n) => n),
    warnings: counts && counts !== 'slice' ? [standInWarning(folder, counts)] : [],
  };
  const strides = steps.map((other) => other / step);
  const snapped = strides.map((stride) =>
    !isWhole && Math.abs(stride - Math.round(stride)) < ROUNDING ? Math.round(stride) : stride,
  );
  if (snapped.every((stride) => stride === 1) || !(step > 0)) return found;

  const gaps = snapped.flatMap((stride, n) => {
    const [first, last] = [numbers[n] + step, numbers[n + 1] - step].map((number) => Number(number.toPrecision(12)));
    return stride === 1 ? [] : [stride <= 2 ? `${first}` : `${first} to ${last}`];
  });
  const places = [0];
  for (const stride of snapped) places.push(places[places.length - 1] + stride);
  const missing = `Slices are missing from ${folder}: no file has the number ${listed(gaps)}.`;
  // Numbers that are mostly absent are labels or times, not a count of slices.
  const isCount = places.every(Number.isInteger) && places[run.length - 1] < 2 * run.length;
  const outcome = isCount
    ? 'They are interpolated, so the others keep their places.'
    : 'The files are stacked with no gaps, so depths may be wrong.';
  return { ...found, ...(isCount && { places }), warnings: [...found.warnings, `${missing} ${outcome}`] };
}
