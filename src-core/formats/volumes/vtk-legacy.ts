// STRUCTURED_POINTS in VTK's legacy format: https://docs.vtk.org/en/latest/vtk_file_formats/vtk_legacy_file_format.html
import { damaged, printable, quoted, unsupported } from '../faults';
import { partOf, type InputFile } from '../files/input-file';
import { headerLines, wordsOf } from '../files/text-header';
import { checkCount } from '../limits';
import { byAxis } from '../placement';
import type { ScanEntry } from '../scan-source';
import { fileChunks } from '../voxels/byte-reader';
import { bytesPerSample, type SampleType } from '../voxels/samples';
import { pointsOfExtent, vtkEntries, type VtkArray } from './vtk-image';

const TYPES = new Map<string, SampleType>([
  ['char', 'int8'],
  ['signed_char', 'int8'],
  ['unsigned_char', 'uint8'],
  ['short', 'int16'],
  ['unsigned_short', 'uint16'],
  ['int', 'int32'],
  ['vtkidtype', 'int32'],
  ['unsigned_int', 'uint32'],
  ['long', 'int64'],
  ['vtktypeint64', 'int64'],
  ['unsigned_long', 'uint64'],
  ['vtktypeuint64', 'uint64'],
  ['float', 'float32'],
  ['double', 'float64'],
]);
const COMPONENTS = new Map([
  ['VECTORS', 3],
  ['NORMALS', 3],
  ['TENSORS6', 6],
  ['TENSORS', 9],
]);

/** Steps through a file whose lines of keywords lie between blocks of values. */
class Cursor {
  at = 0;

  constructor(private readonly file: InputFile) {}

  line(): string | undefined {
    const [next] = headerLines(partOf(this.file, this.at));
    this.at += next?.end ?? 0;
    return next?.text;
  }

  words(): string[] {
    let text = this.line();
    while (text === '') text = this.line();
    return wordsOf(text);
  }

  /** Passes the next `length` bytes. */
  bytes(length: number): InputFile {
    if (!(length >= 0)) throw damaged(this.file.path, 'it states an impossible size');
    const part = partOf(this.file, this.at, length);
    this.at += part.size;
    return part;
  }

  /** Passes the next `count` words. */
  text(count: number): InputFile {
    let [length, isInWord] = [0, false];
    for (const chunk of fileChunks(this.file, this.at)) {
      for (let n = 0; n < chunk.length; n++, length++) {
        if (isInWord && chunk[n] <= 32 && --count <= 0) return this.bytes(length);
        isInWord = chunk[n] > 32;
      }
    }
    return this.bytes(length);
  }
}

interface Announced {
  readonly name: string;
  readonly typeName: string;
  readonly components: number;
  readonly tuples?: number;
  readonly slope?: number;
}

/** The array that a line announces. The line after SCALARS names a table of colours, which is passed. */
function announcedBy([keyword, name = '', ...rest]: string[], cursor: Cursor, isText: boolean): Announced | undefined {
  const kind = keyword.toUpperCase();
  // Colours are bytes, which text gives as shares of 255.
  const colours = isText ? { typeName: 'float', slope: 255 } : { typeName: 'unsigned_char' };
  if (kind === 'COLOR_SCALARS') return { name, components: Number(rest[0]), ...colours };
  if (kind === 'LOOKUP_TABLE') return { name, components: 4, tuples: Number(rest[0]), ...colours };
  if (kind === 'SCALARS') {
    const before = cursor.at;
    if (cursor.words()[0]?.toUpperCase() !== 'LOOKUP_TABLE') cursor.at = before;
    return { name, typeName: rest[0] ?? '', components: Number(rest[1] ?? 1) };
  }
  const components = COMPONENTS.get(kind);
  if (components) return { name, typeName: rest[0] ?? '', components };
  // An array of a FIELD has no keyword.
  const isOfField = rest.length === 2 && /^\d+ \d+ [a-z]/i.test([name, ...rest].join(' '));
  return isOfField
    ? { name: keyword, components: Number(name), tuples: Number(rest[0]), typeName: rest[1] }
    : undefined;
}

export function readVtkLegacy(file: InputFile): ScanEntry[] {
  const { path } = file;
  const cursor = new Cursor(file);
  if (!/^# vtk DataFile/i.test(cursor.line() ?? '')) throw damaged(path, 'it does not start with a VTK header');
  cursor.line();
  const isText = cursor.words()[0]?.toUpperCase() === 'ASCII';
  const [, kind = ''] = cursor.words();
  if (kind.toUpperCase() !== 'STRUCTURED_POINTS')
    throw unsupported(path, `holds a VTK ${quoted(kind)}`, 'Resample it to an image');

  const fields = new Map<string, number[]>();
  const arrays: VtkArray[] = [];
  let section: { isOfCells: boolean; tuples: number } | undefined;
  for (let words = cursor.words(), lines = 0; words.length > 0; words = cursor.words()) {
    checkCount(path, ++lines, 'lines of keywords');
    const keyword = words[0].toUpperCase();
    const array = announcedBy(words, cursor, isText);
    if (/^(POINT|CELL)_DATA$/.test(keyword)) section = { isOfCells: keyword === 'CELL_DATA', tuples: Number(words[1]) };
    else if (keyword === 'METADATA') while (cursor.line());
    else if (!array && !section) fields.set(keyword, words.slice(1).map(Number));
    else if (!array && keyword !== 'FIELD') break;
    if (!array) continue;

    const { name, typeName, components, tuples = section?.tuples ?? NaN, slope } = array;
    const sample = TYPES.get(typeName.toLowerCase());
    if (!sample && arrays.length > 0) break;
    if (!sample) throw unsupported(path, `has an array of the VTK type ${quoted(typeName)}`);
    const count = components * tuples;
    const part = isText ? cursor.text(count) : cursor.bytes(count * bytesPerSample(sample));
    if (!section || tuples !== section.tuples || keyword === 'LOOKUP_TABLE') continue;
    const body = { files: [{ file: part, offset: 0 }], sample, bigEndian: true };
    arrays.push({ ...body, encoding: isText ? 'text' : 'raw', name: printable(name), components, slope, ...section });
  }
  const grid = {
    points: byAxis((axis) => fields.get('DIMENSIONS')?.[axis] ?? 0),
    spacing: fields.get('SPACING') ?? fields.get('ASPECT_RATIO') ?? [],
    origin: fields.get('ORIGIN') ?? [],
    firstIndex: [0, 0, 0] as const,
    direction: fields.get('DIRECTION') ?? [],
  };
  const extent = fields.get('EXTENT');
  return vtkEntries(path, extent ? { ...grid, ...pointsOfExtent(extent) } : grid, arrays);
}
