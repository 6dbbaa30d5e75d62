import type { Vec3 } from '../../volume/vec3';
import { damaged, quoted } from '../faults';
import { checkCount } from '../limits';
import { toVec3 } from '../placement';
import { decodeText, readUpTo, requireBeside, type InputFile } from './input-file';

/** Room for a list of as many files as a scan may have slices. */
const HEADER_BYTES = 2 ** 24;

/** Yields each line without its ending, with the offset of the byte after it. */
export function* headerLines(file: InputFile): Generator<{ text: string; end: number }> {
  let bytes = readUpTo(file, 0, 4096);
  // Some editors and shells save in UTF-16, or end lines with CR alone. Such a header has no voxels after it.
  const isWide = /^(\xff\xfe|\xfe\xff)/.test(bytes.toString('latin1', 0, 2));
  if (isWide || (bytes.includes('\r') && !bytes.includes('\n'))) {
    const whole = readUpTo(file, 0, HEADER_BYTES);
    const text = isWide
      ? new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-16be').decode(whole)
      : decodeText(whole);
    for (const line of text.split(/\r\n?|\n/)) yield { text: line.trim(), end: file.size };
    return;
  }
  for (let start = 0; start < file.size;) {
    const newline = bytes.indexOf('\n', start);
    if (newline < 0 && bytes.length < file.size) {
      if (bytes.length >= HEADER_BYTES) throw damaged(file.path, 'its header does not end');
      bytes = readUpTo(file, 0, 8 * bytes.length);
      continue;
    }
    const end = newline < 0 ? bytes.length : newline + 1;
    yield { text: decodeText(bytes.subarray(start, end)).trim(), end };
    start = end;
  }
}

/** Splits `key = value` at the first separator; the key loses its case and spaces. */
export function splitField(line: string, separator: string): [key: string, value: string] {
  const at = line.indexOf(separator);
  if (at < 0) return ['', ''];
  return [line.slice(0, at).replace(/\s/g, '').toLowerCase(), line.slice(at + 1).trim()];
}

export const wordsOf = (text = '') => text.split(/\s+/).filter(Boolean);

/** Programs that follow the machine's locale write a decimal comma. */
export const numbersOf = (text?: string) => wordsOf(text).map((word) => Number(word.replace(/,(?=\d+$)/, '.')));

export function tripleOf(text: string | undefined, factor = 1): Vec3 | undefined {
  const values = numbersOf(text).map((value) => value * factor);
  return values.length >= 3 ? toVec3(values) : undefined;
}

/** The files that NRRD and MetaImage name by `LIST` and the lines after it, by `s%03d.raw FIRST LAST STEP`, or singly. */
export function dataFilesOf(header: InputFile, value: string, linesAfter: readonly string[]): InputFile[] {
  // ITK and VTK also find data that were gzipped after their header was written.
  const fileNamed = (name: string) => requireBeside(header, name, `${name}.gz`);
  if (/^LIST(\s+\w{1,2})?$/i.test(value)) return linesAfter.map(fileNamed);
  const pattern = /^([^%]*)%(\d{0,2})[diu](.*?)((?: +-?\d+){2,4})$/.exec(value.slice(0, 1000));
  if (!pattern) return [fileNamed(value.replace(/^"(.*)"$/, '$1'))];
  const [, before, width, after, range] = pattern;
  const [first, last, step = 1] = numbersOf(range);
  const count = Math.floor((last - first) / step) + 1;
  if (!(count > 0)) throw damaged(header.path, `${quoted(value)} names no data files`);
  checkCount(header.path, count, 'files');
  const digits = (n: number) => String(first + n * step).padStart(Number(width), width.startsWith('0') ? '0' : ' ');
  return Array.from({ length: count }, (_, n) => fileNamed(before + digits(n) + after));
}
