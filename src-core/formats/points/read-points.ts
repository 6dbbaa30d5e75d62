import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../errors';
import { decodeText } from '../tables/decode-text';
import type { DecimalMark } from '../tables/numbers';
import { isPly, parsePlyPoints } from './ply-points';
import { parsePointTable } from './point-table';
import { parseFiducials, parseMarkupsJson } from './slicer-markups';
import type { PointSet } from './types';

/** A string holds at most 512 MiB, and the cells of a table take about ten times the size of its text. */
const LARGEST_MIB = { ply: 500, text: 150 };

export function checkPointFileSize(name: string, bytes: number, limitMib = LARGEST_MIB.ply): void {
  if (bytes <= limitMib * 2 ** 20) return;
  throw new InputError('too-many-points', `${name} is larger than ${limitMib} MiB. Thin the points out first.`);
}

function readBytes(path: string): Uint8Array {
  try {
    const found = statSync(path);
    if (found.isDirectory()) throw new InputError('unreadable', `${path} is a folder. Give a file of points.`);
    checkPointFileSize(path, found.size);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isMissing ? 'there is no such file. Check the name' : 'it cannot be opened. Check its permissions';
    throw new InputError('unreadable', `Cannot read ${path}: ${cause}.`);
  }
}

/** The content decides the format: PLY, 3D Slicer markups, or a table. `name` is for messages. */
export function parsePoints(bytes: Uint8Array, name: string, decimalMark?: DecimalMark): PointSet {
  if (isPly(bytes)) return parsePlyPoints(bytes, name);
  checkPointFileSize(name, bytes.length, LARGEST_MIB.text);
  const { text } = decodeText(bytes, name);
  if (/^\s*\{/.test(text)) return parseMarkupsJson(text, name);
  if (/^#\s*Markups fiducial file/i.test(text)) return parseFiducials(text, name);
  return parsePointTable(text, name, decimalMark);
}

export function readPoints(path: string, decimalMark?: DecimalMark): PointSet {
  return parsePoints(readBytes(path), path, decimalMark);
}
