import Papa from 'papaparse';
import { InputError } from '../../errors';
import { isNumber } from './numbers';

export interface TableRow {
  /** Where the row starts in the file, from 1. */
  readonly line: number;
  /** Trimmed, and without their quotes. */
  readonly cells: readonly string[];
}

export interface Table {
  /** A space stands for any run of blanks. */
  readonly separator: string;
  /** Every row that holds something, titles and comments included. */
  readonly rows: readonly TableRow[];
}

/** In order of preference: a tab or a semicolon is seldom part of a cell, a comma or a space often. */
const SEPARATORS = ['\t', ';', '|', ',', ' '];
const SAMPLE_LINES = 200;

/** The rows that agree on a width of two or more. A row that falls cleanly into numbers counts double. */
function agreement(lines: readonly string[], separator: string): number {
  const rowsOfWidth = new Map<number, number>();
  for (const line of lines) {
    const cells = (separator === ' ' ? line.trim().split(/\s+/) : line.split(separator)).map((cell) => cell.trim());
    if (cells.length < 2) continue;
    const isNumeric = cells.filter(isNumber).length >= 3 && !cells.some((cell) => /[\t;|]/.test(cell));
    const isTorn = separator === ' ' && cells.some((cell) => /[,;|]/.test(cell) && !isNumber(cell));
    const weight = isNumeric && !isTorn ? 2 : separator === ' ' ? 0 : 1;
    rowsOfWidth.set(cells.length, (rowsOfWidth.get(cells.length) ?? 0) + weight);
  }
  return Math.max(0, ...rowsOfWidth.values());
}

const isEven = (lines: readonly string[], separator: RegExp) =>
  new Set(lines.filter((line) => line.trim()).map((line) => line.split(separator).length)).size === 1;

function findSeparator(text: string, hasLists: boolean): string {
  const lines = text
    .slice(0, 1 << 16)
    .replace(/"([^"]*)"/g, (_, cell: string) => (isNumber(cell) ? '0' : 'text'))
    .split('\n', SAMPLE_LINES);
  // A list such as `1 2 3` makes a row fall cleanly into numbers, but its header does not follow.
  if (hasLists && lines[0].includes('\t') && isEven(lines, /\t/) && !isEven(lines, /\s+/)) return '\t';
  const scores = SEPARATORS.map((separator) => agreement(lines, separator));
  const best = Math.max(...scores);
  return best > 0 ? SEPARATORS[scores.indexOf(best)] : ',';
}

/** Splits the text of `decodeText` into cells, whatever its separator. `name` is for messages. With `hasLists`, a cell may hold several numbers. */
export function parseTable(text: string, name: string, { hasLists = false } = {}): Table {
  const stated = /^"?sep=(.)"?\n/i.exec(text);
  const separator = stated?.[1] ?? findSeparator(text, hasLists);
  let body = stated ? text.slice(stated[0].length - 1) : text;
  if (separator === ' ') body = body.replace(/[^\S\n]+/g, ' ').replace(/^ | $/gm, '');
  else if (separator !== '\t') body = body.replaceAll(`${separator} "`, `${separator}"`);

  const rows: TableRow[] = [];
  let line = 1;
  Papa.parse<string[]>(body, {
    delimiter: separator,
    newline: '\n',
    step: ({ data, errors }) => {
      if (errors.length > 0) {
        throw new InputError('bad-table', `${name}, line ${line}: a quotation mark is unmatched. Close or remove it.`);
      }
      const cells = data.map((cell) => cell.trim());
      if (cells.some((cell) => cell !== '')) rows.push({ line, cells });
      line += data.join('').split('\n').length;
    },
  });
  return { separator, rows };
}
