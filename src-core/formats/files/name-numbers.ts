// Reads the numbers in the names of files that differ in nothing else, such as `cell_t003_z-1.5.tif`.
import { nameOf } from './input-file';

/** What a number or an axis counts. */
export type Counted = 'slice' | 'time point' | 'channel';

/** One of the numbers in the names. */
export interface NameNumber {
  /** For each file. */
  readonly values: readonly number[];
  /** Going by the word before it. */
  readonly counts?: Counted;
}

/** Microscopes seldom record more, so a longer axis of "channels" is more likely a stack that is wrongly labelled. */
export const MOST_CHANNELS = 4;

export const NUMBER = /[-+]?\d+(?:\.\d+)?/g;

const WORDS: [RegExp, Counted][] = [
  [/^(z|zpos|sl|slice|plane|section|layer|depth)$/i, 'slice'],
  [/^(t|tp|tm|time|timepoint)$/i, 'time point'],
  [/^(c|ch|chan|channel|w)$/i, 'channel'],
];

export const varietyOf = ({ values }: NameNumber) => new Set(values).size;

function stepsAmong(values: readonly number[]): number[] {
  const rising = [...new Set(values)].sort((a, b) => a - b);
  return rising.slice(1).map((value, n) => value - rising[n]);
}

/** Names round their decimals, as in 0.33, 0.67 and 1.00, by less than this share of a step. */
export const ROUNDING = 0.2;

const isNear = (step: number, usual: number) => Math.abs(step / usual - 1) < ROUNDING;

/** A hyphen mostly parts words. It is a sign after another separator, or where the numbers then run through zero. */
function isSigned(texts: readonly string[], before: string): boolean {
  const hyphens = texts.filter((text) => text.startsWith('-'));
  if (hyphens.length === 0 || hyphens.some((text) => Number(text) === 0)) return false;
  if (/[_=]$/.test(before) || texts.some((text) => text.startsWith('+'))) return true;
  const values = texts.map(Number);
  const below = values.reduce((most, value) => (value < 0 ? Math.max(most, value) : most), -Infinity);
  const above = values.reduce((least, value) => (value < 0 ? least : Math.min(least, value)), Infinity);
  return stepsAmong(values).every((step) => step > (1 - ROUNDING) * (above - below));
}

/** `2.9, 2.10, 3.1` are pairs of whole numbers: their second parts count by ones, and as decimals they are uneven. */
function arePairs(texts: readonly string[]): boolean {
  if (!texts.every((text) => text.includes('.'))) return false;
  const values = texts.map((text) => Math.abs(Number(text)));
  const steps = stepsAmong(values);
  const isEven = new Set(values).size === new Set(texts).size && steps.every((step) => isNear(step, steps[0]));
  const counted = stepsAmong(texts.map((text) => Number(text.split('.')[1])));
  return !isEven && 2 * counted.filter((step) => step === 1).length > counted.length;
}

function countedAfter(before: string): Counted | undefined {
  // A capital may start the word, as in `cellT001`.
  const word = /([A-Z][a-z]+|[A-Z]+|[a-z]+)[_= ]?$/.exec(before)?.[1] ?? '';
  return WORDS.find(([pattern]) => pattern.test(word))?.[1];
}

export const RENUMBERED = { what: 'the numbers in names are read with their signs and decimals, and z is told from t' };

export const namesTimeOrChannel = ({ path }: { path: string }) =>
  nameOf(path)
    .split(NUMBER)
    .slice(0, -1)
    .some((before) => (countedAfter(before) ?? 'slice') !== 'slice');

function numbersAt(texts: readonly string[], before: string): NameNumber[] {
  const counts = countedAfter(before);
  if (isSigned(texts, before)) return [{ values: texts.map(Number), counts }];
  // Names with and without the hyphen belong to different runs.
  const hyphen = { values: texts.map((text) => Number(text.startsWith('-'))), counts: 'channel' as const };
  const part = (n: number) => texts.map((text) => Math.abs(Number(text.split('.')[n])));
  return counts !== 'slice' && arePairs(texts)
    ? [hyphen, { values: part(0), counts }, { values: part(1) }]
    : [hyphen, { values: texts.map((text) => Math.abs(Number(text))), counts }];
}

/** Those that differ among the files. A numeric ending such as `.001` counts, but not the digit of one such as `.jp2`. */
export function numbersInNames(files: readonly { path: string }[]): NameNumber[] {
  const stems = files.map(({ path }) => nameOf(path).replace(/\.[a-z]\w*$/i, ''));
  const texts = stems.map((stem) => stem.match(NUMBER) ?? []);
  const words = stems[0].split(NUMBER);
  return texts[0]
    .flatMap((_, place) =>
      numbersAt(
        texts.map((all) => all[place] ?? '0'),
        words[place],
      ),
    )
    .filter((number) => varietyOf(number) > 1);
}
