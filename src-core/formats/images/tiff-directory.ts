// TIFF 6.0, section 2, and BigTIFF, which widens counts and offsets to eight bytes. Nothing else of the file is read.
import { cutShort, damaged } from '../faults';
import { decodeText, readExactly, readUpTo, type InputFile } from '../files/input-file';
import { checkCount } from '../limits';

export const TIFF_TAG = {
  subfileType: 254,
  columns: 256,
  rows: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripLengths: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  predictor: 317,
  colourMap: 320,
  tileColumns: 322,
  tileRows: 323,
  tileOffsets: 324,
  tileLengths: 325,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  imageDepth: 32997,
};

export interface Directory {
  readonly isLittle: boolean;
  /** The count of values in a pixel. */
  readonly samples: number;
  /** A page may have several, from different programs. */
  descriptions(): string[];
  bytes(tag: number): Buffer;
  numbers(tag: number): number[];
}

const WIDTH_BY_TYPE = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const [RATIONAL, SIGNED_RATIONAL, FLOAT, DOUBLE] = [5, 10, 11, 12];
/** More than a list of tiles or an OME description ever takes. */
export const LONGEST_VALUE_BYTES = 2 ** 26;
const MOST_DESCRIPTIONS = 4;

function unsignedAt(bytes: Buffer, at: number, width: number, isLittle: boolean): number {
  if (width === 8) return Number(isLittle ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
  return isLittle ? bytes.readUIntLE(at, width) : bytes.readUIntBE(at, width);
}

function directoryOf(file: InputFile, entries: Buffer, wordBytes: number, isLittle: boolean): Directory {
  const unsigned = (bytes: Buffer, at: number, width: number) => unsignedAt(bytes, at, width, isLittle);
  const places = new Map<number, number>();
  const described: number[] = [];
  for (let at = 0; at < entries.length; at += 4 + 2 * wordBytes) {
    const tag = unsigned(entries, at, 2);
    if (tag === TIFF_TAG.description && described.length < MOST_DESCRIPTIONS) described.push(at);
    places.set(tag, at);
  }

  function valueOf(tag: number, at = places.get(tag)): { type: number; bytes: Buffer } {
    if (at === undefined) return { type: 1, bytes: Buffer.alloc(0) };
    const [type, field] = [unsigned(entries, at + 2, 2), at + 4 + wordBytes];
    const length = (WIDTH_BY_TYPE[type] ?? 0) * unsigned(entries, at + 4, wordBytes);
    if (length > LONGEST_VALUE_BYTES) throw damaged(file.path, `its TIFF tag ${tag} is too large`);
    if (length <= wordBytes) return { type, bytes: entries.subarray(field, field + length) };
    return { type, bytes: readExactly(file, unsigned(entries, field, wordBytes), length) };
  }

  function numbers(tag: number): number[] {
    const { type, bytes } = valueOf(tag);
    const [width, view] = [WIDTH_BY_TYPE[type] || 1, new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
    return Array.from({ length: bytes.length / width }, (_, n) => {
      const at = n * width;
      if (type === RATIONAL || type === SIGNED_RATIONAL) return unsigned(bytes, at, 4) / unsigned(bytes, at + 4, 4);
      if (type === FLOAT) return view.getFloat32(at, isLittle);
      return type === DOUBLE ? view.getFloat64(at, isLittle) : unsigned(bytes, at, width);
    });
  }
  return {
    isLittle,
    samples: numbers(TIFF_TAG.samplesPerPixel)[0] ?? 1,
    descriptions: () => described.map((at) => decodeText(valueOf(TIFF_TAG.description, at).bytes).replaceAll('\0', '')),
    bytes: (tag) => valueOf(tag).bytes,
    numbers,
  };
}

export function* directoriesOf(file: InputFile): Generator<Directory> {
  const head = readUpTo(file, 0, 16);
  if (head.length < 16 || !/^(II[*+]\0|MM\0[*+])/.test(head.toString('latin1')))
    throw damaged(file.path, 'it has no TIFF header');
  const isLittle = head[0] === 0x49;
  const [wordBytes, countBytes] = unsignedAt(head, 2, 2, isLittle) === 43 ? [8, 8] : [4, 2];
  const visited = new Set<number>();
  for (let at = unsignedAt(head, wordBytes, wordBytes, isLittle); at !== 0;) {
    if (visited.has(at)) throw damaged(file.path, 'its list of pages runs in a circle');
    checkCount(file.path, visited.add(at).size, 'pages');
    if (at + countBytes > file.size) throw cutShort(file.path, `page ${visited.size} lies beyond its end`);
    const count = unsignedAt(readExactly(file, at, countBytes), 0, countBytes, isLittle);
    if (count > 4096) throw damaged(file.path, `page ${visited.size} has no valid list of tags`);
    const length = count * (4 + 2 * wordBytes);
    const bytes = readExactly(file, at + countBytes, length + wordBytes);
    yield directoryOf(file, bytes.subarray(0, length), wordBytes, isLittle);
    at = unsignedAt(bytes, length, wordBytes, isLittle);
  }
}
