import { cutShort, damaged } from '../faults';
import { isGzip } from '../files/gzip';
import { readUpTo, type InputFile } from '../files/input-file';
import { gunzipped, inflateStart, unpackedReader } from '../files/unpacked-file';
import { DataSet, elementAt, hasVr, Malformed, RanOut, tagAt, type Element } from './data-set';
import { TAG } from './tags';

export const PIXEL_TAGS = [TAG.pixelData, TAG.floatPixelData, TAG.doublePixelData];
const DEFLATED = '1.2.840.10008.1.2.1.99';

/** Holds the header of most files. */
const FIRST_READ_BYTES = 2 ** 14;
/** Several times the header of an enhanced file with tens of thousands of frames. */
const LONGEST_HEADER_BYTES = 2 ** 28;
/** Room for the padding and signatures that may follow the pixels. */
const TRAILER_BYTES = 2 ** 20;

export interface Header {
  readonly dataSet: DataSet;
  readonly transferSyntax: string;
  /** Gives the bytes that the offset of the pixel element counts in, unpacking them anew at each call. */
  readonly openBody: (pixels: Element) => InputFile;
}

/** The file meta group is explicit and little-endian, and its stated length is too often wrong to be used. */
function readMeta(head: Buffer): { transferSyntax: string; end: number } {
  const magicAt = [128, 0].find((at) => head.toString('latin1', at, at + 4) === 'DICM');
  let [at, transferSyntax] = [magicAt === undefined ? 0 : magicAt + 4, ''];
  while (at + 8 <= head.length && head.readUInt16LE(at) === 2) {
    const { tag, offset, length } = elementAt(head, at, { isExplicit: true, isLittle: true });
    at = offset + length;
    if (tag === TAG.transferSyntax) transferSyntax = head.toString('latin1', offset, at).replace(/[^\d.]/g, '');
  }
  return { transferSyntax, end: at };
}

/** The first element tells the encoding more reliably than the transfer syntax: its group is a small number. */
function parse(bytes: Buffer, start: number, isWhole: boolean): DataSet {
  if (start + 8 > bytes.length) throw new RanOut();
  const isExplicit = hasVr(bytes, start);
  const syntax = {
    isExplicit,
    isLittle: !isExplicit || tagAt(bytes, start, true) >>> 16 <= tagAt(bytes, start, false) >>> 16,
  };
  return new DataSet(bytes, syntax, start, isWhole ? bytes.length : Infinity, 0, (tag) => PIXEL_TAGS.includes(tag));
}

/** Turns the parser's complaints into ones that name the file. Sequences are parsed late, so their users need it too. */
export function whileParsing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof RanOut) throw cutShort(path, 'its DICOM header is damaged, or runs past its end');
    throw error instanceof Malformed ? damaged(path, 'its DICOM header is malformed') : error;
  }
}

/** Reads up to the start of the pixels. */
export function readHeader(stored: InputFile): Header {
  const isPacked = isGzip(stored);
  const open = () => (isPacked ? gunzipped(stored) : stored);
  const file = open();
  for (let length = FIRST_READ_BYTES; ; length *= 4) {
    try {
      const head = readUpTo(file, 0, length);
      const { transferSyntax, end } = readMeta(head);
      if (transferSyntax !== DEFLATED) {
        return { dataSet: parse(head, end, length >= file.size), transferSyntax, openBody: open };
      }
      const packed = { file, offset: end, length: file.size - end };
      const bytes = inflateStart(file.path, packed, length, LONGEST_HEADER_BYTES);
      const openBody = (pixels: Element) => {
        const size = pixels.offset + pixels.length;
        return { ...file, size, readInto: unpackedReader(file.path, packed, { size, slack: TRAILER_BYTES }) };
      };
      return { dataSet: parse(bytes, 0, length >= file.size), transferSyntax, openBody };
    } catch (error) {
      if (!(error instanceof RanOut) || length >= Math.min(file.size, LONGEST_HEADER_BYTES)) throw error;
    }
  }
}
