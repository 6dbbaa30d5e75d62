import Papa from 'papaparse';

/** Without it Excel reads the file in the machine's own code page. */
const BYTE_ORDER_MARK = '\uFEFF';
/** Where a formula could start: in a cell, or after what a spreadsheet of another country takes for a separator. */
const FORMULA_START = /(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

const asText = (cell: unknown) => (typeof cell === 'string' ? cell.replace(FORMULA_START, "$1'") : cell);

/** A table for spreadsheets, headed by the first row's keys. Text stays text: an apostrophe disarms every formula. */
export function encodeCsv(rows: readonly object[], headings: readonly string[] = Object.keys(rows[0])): string {
  const cells = rows.map((row) => Object.values(row).map(asText));
  return `${BYTE_ORDER_MARK}${Papa.unparse({ fields: [...headings], data: cells })}\r\n`;
}
