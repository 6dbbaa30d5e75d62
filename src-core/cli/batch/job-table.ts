import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import type { Option } from 'commander';
import { InputError } from '../../errors';
import { stemOf } from '../../formats/files/input-file';
import { decodeText } from '../../formats/tables/decode-text';
import { findDecimalMark } from '../../formats/tables/numbers';
import { parseTable, type TableRow } from '../../formats/tables/table';
import { numbersIn, toFlags, valuesOf, type Cell } from './cells';
import { Headings, type Column, type Setting } from './columns';
import { holdsNotes, isFirstFlag, isPlainlyMeant, lacksNeededFlag, NEEDED_FLAG } from './notes';

/** One row. Its paths are absolute or relative to the table's folder. */
export interface Job {
  readonly line: number;
  readonly name: string;
  readonly scan: string;
  readonly outputs: readonly string[];
  /** The other flags of `segment`. */
  readonly flags: readonly string[];
  /** Why the row cannot be run. */
  readonly fault?: string;
}

export interface JobTable {
  readonly jobs: readonly Job[];
  readonly warnings: readonly string[];
}

/** Neither a number such as #12 nor a spreadsheet's #N/A or #REF! starts a comment. */
const COMMENT = /^#(?!\d|[A-Z/0]+[!?]?$)/;

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause =
      code === 'ENOENT' ? 'there is no such file' : code === 'EISDIR' ? 'it is a folder' : `the system reports ${code}`;
    throw new InputError('unreadable', `Cannot read ${path}: ${cause}. Give the path of a CSV table.`);
  }
}

/** A table written on Windows runs elsewhere too, and Windows copies a path with quotation marks round it. */
function toPath(text: string, folder: string): string {
  const path = text.replace(/^"(.*)"$/, '$1');
  return sep === '/' && !existsSync(resolve(folder, path)) ? path.replaceAll('\\', '/') : path;
}

const nameOf = ({ option, part }: Setting) => [option.name(), part].join(' ').trim();
const isSetting = (column?: Column) => typeof column === 'object';

/** What each column sets. Refuses a heading that would silently drop a setting, and warns of the columns that set nothing. */
function readColumns(path: string, header: TableRow, body: readonly TableRow[], headings: Headings) {
  const named = header.cells.map((heading) => headings.columnOf(heading));
  const scans = header.cells.filter((_, at) => named[at] === 'scan');
  if (scans.length > 1) {
    throw new InputError('bad-table', `${path}: "${scans.join('" and "')}" both name the scan. Rename one of them.`);
  }
  const cellsOf = (at: number) => body.map(({ cells }) => cells[at] ?? '');
  const folder = dirname(path);
  const fitting = named.map((column, at) =>
    isSetting(column) && !isFirstFlag(column.option) && holdsNotes(column, cellsOf(at), folder) ? undefined : column,
  );
  const lacksItsFlag = (setting: Setting) =>
    lacksNeededFlag(setting, fitting.filter(isSetting), cellsOf(named.indexOf('scan')));
  const columns = fitting.map((column) => (isSetting(column) && lacksItsFlag(column) ? undefined : column));

  const warnings = header.cells.flatMap((heading, at) => {
    if (!heading || columns[at]) return [];
    const column = named[at];
    if (isSetting(column)) {
      const cause = fitting[at]
        ? `has no use without a column "${NEEDED_FLAG[column.option.name()]}"`
        : `does not hold what --${column.option.name()} takes`;
      return `The column "${heading}" ${cause}, and is ignored as notes.`;
    }
    const alike = headings.meantBy(heading);
    const meant = alike.find((setting) => isFirstFlag(setting.option) || isPlainlyMeant(setting, cellsOf(at), folder));
    if (meant) {
      throw new InputError(
        'bad-table',
        `${path}: is the column "${heading}" meant to be "${nameOf(meant)}"? Correct or rename it.`,
      );
    }
    const hint = alike.length > 0 ? ` Is it meant to be "${nameOf(alike[0])}"?` : '';
    return `The column "${heading}" is not a flag of segment, and is ignored.${hint}`;
  });
  return { columns, warnings };
}

/** Reads a table as spreadsheets save it. A fault in one row is kept with that row, and stops no other. */
export function readJobTable(path: string, segmentOptions: readonly Option[]): JobTable {
  const { text, codePageAssumed } = decodeText(readBytes(path), path);
  const { separator, rows } = parseTable(text, path, { hasLists: true });
  const headings = new Headings(segmentOptions);
  // A title above the table may be the word "Scan" too.
  const candidates = rows.filter(({ cells }) => cells.some((heading) => headings.columnOf(heading) === 'scan'));
  const header =
    candidates.find(({ cells }) => cells.filter((heading) => headings.columnOf(heading)).length > 1) ?? candidates[0];
  if (!header) {
    throw new InputError('bad-table', `${path} has no header row. Start with one such as: scan,seed x,seed y,seed z`);
  }
  const isJob = ({ line, cells }: TableRow) =>
    line > header.line && String(cells) !== String(header.cells) && !COMMENT.test(cells[0]);
  const body = rows.filter(isJob);
  if (body.length === 0)
    throw new InputError('bad-table', `${path} has no rows below its header. Add one for each scan.`);
  const { columns, warnings } = readColumns(path, header, body, headings);
  if (codePageAssumed)
    warnings.push(`${path} is not Unicode, and is read as Windows-1252. If a scan is not found, save it as CSV UTF-8.`);

  const settingsOf = ({ cells }: TableRow): Cell[] =>
    columns.flatMap((column, at) =>
      isSetting(column) && cells[at] ? [{ ...column, heading: header.cells[at], text: cells[at] }] : [],
    );
  const numbers = body
    .flatMap(settingsOf)
    .flatMap((cell) => valuesOf(cell.text).flatMap((value) => numbersIn(cell, value)));
  const mark = findDecimalMark(numbers, separator);

  const jobs = body.map((row): Job => {
    const folder = dirname(path);
    const scan = toPath(row.cells[columns.indexOf('scan')] ?? '', folder);
    const settings = settingsOf(row);
    const isOutput = (cell: Cell) => cell.option.name() === 'output';
    const outputs = settings
      .filter(isOutput)
      .flatMap((cell) => valuesOf(cell.text).map((value) => toPath(value, folder)));
    const job = { line: row.line, name: row.cells[columns.indexOf('name')] || stemOf(scan), scan, outputs, flags: [] };
    if (!scan) return { ...job, fault: 'The row names no scan. Give one, or start the row with # to skip it.' };
    if (row.cells.some((cell, at) => cell && at >= columns.length)) {
      return {
        ...job,
        fault: 'The row has more cells than the header. Put a list such as "1,2,3" in quotation marks.',
      };
    }
    try {
      return {
        ...job,
        flags: toFlags(
          settings
            .filter((cell) => !isOutput(cell))
            .map((cell) =>
              cell.option.flags.includes('<file>') ? { ...cell, text: toPath(cell.text, folder) } : cell,
            ),
          mark,
        ),
      };
    } catch (error) {
      if (error instanceof InputError) return { ...job, fault: error.message };
      throw error;
    }
  });
  return { jobs, warnings };
}
