import { InputError } from '../../errors';
import { cellToNumber, findDecimalMark, isNumber, type DecimalMark } from '../tables/numbers';
import { parseTable, type TableRow } from '../tables/table';
import type { PointSet } from './types';
import { millimetresPer } from './units';

/** Which columns hold x, y and z, and the factors that turn each into LPS millimetres. */
interface Layout {
  readonly columns: readonly number[];
  readonly factors: readonly number[];
  readonly firstRow: number;
  readonly isGuessed: boolean;
}

const AXIS_NAMES = [
  { letters: 'xyz', signs: [1, 1, 1] },
  { letters: 'lps', signs: [1, 1, 1] },
  { letters: 'ras', signs: [-1, -1, 1] },
];
const COMMENT = /^(#|\/\/|%)/;
const SUMMARY = /^(grand |sub)?(totals?|sum|mean|average|median|min|max|count|summe|gesamt|mittelwert|moyenne)\b:?$/i;

const words = (cell: string) =>
  cell
    .normalize('NFKC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+/gu) ?? ([] as string[]);
const countNumbers = (row: TableRow) => row.cells.filter(isNumber).length;
const unitIn = (cell = '') => words(cell).map(millimetresPer).find(Boolean);

/** Between blanks, `# x (mm) y (mm)` falls into more cells than it has columns. */
function headings({ cells }: TableRow, separator: string): readonly string[] {
  if (separator !== ' ') return cells;
  const line = cells.join(' ').replace(/^(#|\/\/|%) ?/, '');
  return line.split(/ (?![([])/);
}

/** A header names the axes, as `x`, `X (cm)`, `Position X` or `Points:0`. The row below it may give their units. */
function layoutFromHeader(rows: readonly TableRow[], at: number, separator: string): Layout | undefined {
  const cells = headings(rows[at], separator).map((cell) => cell.replace(/^Points:([012])$/, (_, n) => 'xyz'[n]));
  const columnOf = (letter: string) => {
    const named = cells.filter((cell) => words(cell).includes(letter));
    const position = named.find((cell) => words(cell)[0] === letter) ?? named.find((cell) => !/norm/i.test(cell));
    return position === undefined ? -1 : cells.indexOf(position);
  };
  for (const { letters, signs } of AXIS_NAMES) {
    const columns = [...letters].map(columnOf);
    if (columns.includes(-1) || new Set(columns).size < 3) continue;
    const below = columns.map((column) => rows[at + 1]?.cells[column]);
    const hasUnitRow = below.every((cell) => cell && (/^\W+$/.test(cell) || (unitIn(cell) && !/\d/.test(cell))));
    const unitOf = (axis: number) =>
      unitIn(`${cells[columns[axis]]} ${hasUnitRow ? below[axis] : ''}`.trim().replace(/\bin (?=\S)/, ''));
    const factors = signs.map((sign, axis) => sign * (unitOf(axis) ?? 1));
    return { columns, factors, firstRow: at + (hasUnitRow ? 2 : 1), isGuessed: false };
  }
  return undefined;
}

/** Without a header: the first three columns of numbers, after one that merely counts the rows. */
function layoutFromNumbers(rows: readonly TableRow[], firstNumeric: number): Layout {
  const sample = rows.slice(firstNumeric, firstNumeric + 50).filter((row) => countNumbers(row) >= 3);
  const numeric = [...sample[0].cells.keys()].filter(
    (column) => 2 * sample.filter((row) => isNumber(row.cells[column] ?? '')).length > sample.length,
  );
  const firsts = sample.map((row) => row.cells[numeric[0]]);
  const counts = firsts.every((cell, at) => /^\d+$/.test(cell) && (at === 0 || Number(cell) > Number(firsts[at - 1])));
  const columns = numeric.slice(counts && numeric.length > 3 ? 1 : 0).slice(0, 3);
  // A damaged first point must not pass for a title.
  let firstRow = firstNumeric;
  while (firstRow > 0 && countNumbers(rows[firstRow - 1]) === 2 && !COMMENT.test(rows[firstRow - 1].cells[0]))
    firstRow--;
  return { columns, factors: [1, 1, 1], firstRow, isGuessed: numeric.length > 3 };
}

function findLayout(rows: readonly TableRow[], separator: string, name: string): Layout {
  const firstNumeric = rows.findIndex((row) => !COMMENT.test(row.cells[0]) && countNumbers(row) >= 3);
  for (let at = firstNumeric - 1; at >= 0; at--) {
    const layout = layoutFromHeader(rows, at, separator);
    if (layout) return layout;
  }
  const layout = firstNumeric < 0 ? undefined : layoutFromNumbers(rows, firstNumeric);
  if (layout?.columns.length === 3) return layout;
  throw new InputError('no-points', `${name} has no three columns of numbers. Give one point a row, as x, y and z.`);
}

/** Points from delimited text, one a row. Titles, comments, repeated headers and totals are set aside. */
export function parsePointTable(text: string, name: string, decimalMark?: DecimalMark): PointSet {
  const { rows, separator } = parseTable(text, name);
  const { columns, factors, firstRow, isGuessed } = findLayout(rows, separator, name);
  const heads = new Set(rows.slice(0, firstRow).map((row) => row.cells.join()));
  const cellsOf = (row: TableRow) => columns.map((column) => row.cells[column] ?? '');
  const body = rows.slice(firstRow).filter((row) => {
    const isComment = COMMENT.test(row.cells[0]) && !/^#(\d|N\/A|[A-Z/0]+[!?])/.test(row.cells[0]);
    return !isComment && !(heads.size > 0 && heads.has(row.cells.join()));
  });

  const end = body.findLastIndex((row) => cellsOf(row).filter(isNumber).length > 1 || isNumber(row.cells[0])) + 1;
  const isAside = (row: TableRow, at: number) => at >= end || SUMMARY.test(row.cells[0]);
  const data = body.filter((row, at) => !isAside(row, at));
  const warnings = body
    .filter(isAside)
    .slice(0, 3)
    .map((row) => `${name}, line ${row.line} is no point and was left out.`);
  if (isGuessed) {
    const listed = columns.map((column) => column + 1).join(', ');
    warnings.push(
      `${name} does not name its columns; columns ${listed} were read as x, y, z. A header can name others.`,
    );
  }
  if (
    separator === ',' &&
    isGuessed &&
    data.every((row) => row.cells.length === 6 && /^(-?\d+,\d+,?){3}$/.test(row.cells.join()))
  ) {
    if (data.some((row) => [1, 3, 5].some((column) => /^0\d/.test(row.cells[column])))) {
      throw new InputError(
        'bad-table',
        `${name} uses commas both between and inside numbers. Save it with semicolons.`,
      );
    }
  }

  const mark = decimalMark ?? findDecimalMark(data.slice(0, 10_000).flatMap(cellsOf), separator);
  if (!mark) {
    const row = data.find((row) => /[.,]/.test(cellsOf(row).join(''))) ?? data[0];
    throw new InputError(
      'ambiguous-number',
      `${name}, line ${row.line}: in "${cellsOf(row).join(' ')}" the marks may set off decimals or thousands. ` +
        'Save the numbers without thousands separators, or give --decimal point or --decimal comma.',
    );
  }

  const width = data[0]?.cells.length;
  const pointsMm = new Float64Array(3 * data.length);
  data.forEach((row, point) => {
    const fault = (cause: string) =>
      new InputError('bad-point', `${name}, line ${row.line}: ${cause}. Correct or remove the row.`);
    // An extra cell, as from a stray decimal comma, would shift every column after it.
    if (row.cells.length > width && isNumber(row.cells[width])) throw fault('it has more numbers than the first point');
    cellsOf(row).forEach((cell, axis) => {
      const value = cellToNumber(cell, mark);
      if (Number.isNaN(value)) {
        const expected = isNumber(cell) ? `written with the file's decimal mark "${mark}"` : 'a number';
        throw fault(cell ? `"${cell.slice(0, 40)}" is not ${expected}` : `${'xyz'[axis]} is missing`);
      }
      pointsMm[3 * point + axis] = value * factors[axis];
    });
  });
  return { pointsMm, warnings };
}
