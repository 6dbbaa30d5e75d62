export type DecimalMark = '.' | ',';

const GROUPS = { '.': "[, '’]", ',': "[. '’]" };
const numberPattern = (mark: DecimalMark) =>
  new RegExp(
    `^[+-]?(?:(?:\\d+|[1-9]\\d{0,2}(?:${GROUPS[mark]}\\d{3})+)(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:e[+-]?\\d+)?$`,
    'i',
  );
const PATTERNS = { '.': numberPattern('.'), ',': numberPattern(',') };
const PLAIN = /^-?\d+(\.\d+)?$/;

/**
 * The number in a cell, or NaN. Thousands may be grouped, and the minus sign may be typographic, trailing or
 * accountants' brackets. A leading apostrophe, with which spreadsheets mark text, is ignored.
 */
export function cellToNumber(cell: string, mark: DecimalMark): number {
  const text = PLAIN.test(cell)
    ? cell
    : cell
        .normalize('NFKC')
        .replace(/^'/, '')
        .replace(/[\u2212\u2013]/g, '-')
        .replace(/^\((.*)\)$|^(.+)-$/, '-$1$2');
  if (!PATTERNS[mark].test(text)) return NaN;
  const value = Number(mark === '.' ? text.replace(/[, '’]/g, '') : text.replace(/[. '’]/g, '').replace(',', '.'));
  return Number.isFinite(value) ? value : NaN;
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(cellToNumber(cell, '.')) || !Number.isNaN(cellToNumber(cell, ','));
}

/**
 * The decimal mark of some cells: the one that more of them need. If none needs one, all look like 1,234 or 1.234.
 * That mark is a decimal one if it is the usual one for the separator, or if no cell goes without it; a mixture of
 * 987 and 1,234 is ambiguous, and gives undefined.
 */
export function findDecimalMark(cells: Iterable<string>, separator: string): DecimalMark | undefined {
  const needed = { '.': 0, ',': 0 };
  const shown = new Set<DecimalMark>();
  let hasWholeNumbers = false;
  for (const cell of cells) {
    const [byPoint, byComma] = [cellToNumber(cell, '.'), cellToNumber(cell, ',')];
    if (Number.isNaN(byPoint) !== Number.isNaN(byComma)) needed[Number.isNaN(byPoint) ? ',' : '.']++;
    else if (byPoint === byComma) hasWholeNumbers = true;
    else if (!Number.isNaN(byPoint)) shown.add(cell.includes(',') ? ',' : '.');
  }
  if (needed['.'] + needed[','] > 0) return needed[','] > needed['.'] ? ',' : '.';
  const [mark = '.'] = shown;
  const usual = separator === ';' ? ',' : '.';
  return shown.size > 1 || (shown.size === 1 && mark !== usual && hasWholeNumbers) ? undefined : mark;
}
