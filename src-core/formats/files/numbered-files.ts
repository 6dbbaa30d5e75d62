import { dirname } from 'node:path';
import { listed } from '../faults';
import { inNaturalOrder, nameOf, type InputFile } from './input-file';

/** The numbers in a name, with a numeric ending such as `.001` but without the digit of one such as `.jp2`. */
const numbersIn = (file: InputFile) =>
  nameOf(file.path)
    .replace(/\.[a-z]\w*$/i, '')
    .match(/\d+/g)
    ?.map(Number) ?? [];

/** Equal for the files of one folder whose names differ only in their numbers. */
export const patternOf = ({ path }: { path: string }) =>
  `${dirname(path)}/${nameOf(path)
    .normalize()
    .toLowerCase()
    .replace(/\d+/g, '#')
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

/** Which of a name's numbers counts the slices: the one that takes the most values, and of equals the last. */
function counterOf(files: readonly InputFile[]): number {
  const numbers = files.map(numbersIn);
  const variety = numbers[0].map((_, place) => new Set(numbers.map((all) => all[place])).size);
  return variety.lastIndexOf(Math.max(...variety));
}

/** Sorts files into runs of slices. Where the counter repeats, as in `t2_z07`, the other numbers tell runs apart. */
export function numberedRuns(files: readonly InputFile[]): InputFile[][] {
  return groupBy(inNaturalOrder(files), patternOf).flatMap((alike) => {
    const counter = counterOf(alike);
    const isUnique = new Set(alike.map((file) => numbersIn(file)[counter])).size === alike.length;
    return isUnique ? [alike] : groupBy(alike, (file) => numbersIn(file).toSpliced(counter, 1).join());
  });
}

export function runOf(file: InputFile): InputFile[] {
  const alike = file.neighbours().filter((other) => patternOf(other) === patternOf(file));
  return numberedRuns(alike).find((run) => run.some(({ path }) => nameOf(path) === nameOf(file.path))) ?? [file];
}

/** Each file's place in steps of the usual difference between numbers, so that a missing file leaves its place free. */
export function placesInRun(run: readonly InputFile[]): { places: number[]; warnings: string[] } {
  const counter = counterOf(run);
  const numbers = run.map((file) => numbersIn(file)[counter]);
  const steps = numbers.slice(1).map((number, n) => number - numbers[n]);
  const step = steps.reduce((least, next) => Math.min(least, next), Infinity);
  const inOrder = run.map((_, n) => n);
  if (steps.every((other) => other === step) || !(step > 0)) return { places: inOrder, warnings: [] };
  const gaps = steps.flatMap((other, n) => {
    const [first, last] = [numbers[n] + step, numbers[n + 1] - step];
    return other === step ? [] : [first >= last ? `${first}` : `${first} to ${last}`];
  });
  const places = numbers.map((number) => (number - numbers[0]) / step);
  const missing = `Slices are missing from ${dirname(run[0].path)}: no file has the number ${listed(gaps)}.`;
  // Numbers that are mostly absent are labels or times, not a count of slices.
  return places.every(Number.isInteger) && places[run.length - 1] < 2 * run.length
    ? { places, warnings: [`${missing} They are interpolated, so the others keep their places.`] }
    : { places: inOrder, warnings: [`${missing} The files are stacked with no gaps, so depths may be wrong.`] };
}
