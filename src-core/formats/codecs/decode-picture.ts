import { cutShort, damaged, unsupported } from '../faults';
import { decodeExtendedJpeg } from './jpeg-extended';
import { decodeLosslessJpeg } from './jpeg-lossless';
import { frameOf, MARKER, segmentsOf } from './jpeg-markers';
import { checkShape, type Picture, type PictureShape } from './picture';
import { decodeInWasm } from './wasm-codecs';

const CODESTREAM_START = '\xff\x4f\xff\x51';
const JP2_START = '\0\0\0\x0cjP  ';
/** An Adobe segment that states "no colour transform". */
const PLAIN_RGB = Buffer.from('\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0', 'latin1');

/** Whether these bytes begin a picture in JPEG, JPEG-LS or JPEG 2000. */
export function startsPicture(bytes: Buffer): boolean {
  return ['\xff\xd8\xff', CODESTREAM_START, JP2_START].some((start) =>
    bytes.toString('latin1', 0, 8).startsWith(start),
  );
}

/** Reads the SIZ segment of ITU-T T.800, A.5.1. Some writers wrap the codestream in JP2 boxes, which DICOM forbids. */
function decodeJpeg2000(path: string, bytes: Buffer, shape: PictureShape): Promise<Picture> {
  const start = bytes.indexOf(CODESTREAM_START, 0, 'latin1');
  const stream = bytes.subarray(start);
  if (start < 0 || stream.length < 45) throw cutShort(path, 'its JPEG 2000 data end within their header');
  const [right, bottom, left, top, tileWidth, tileHeight] = [8, 12, 16, 20, 24, 28].map((at) =>
    stream.readUInt32BE(at),
  );
  checkShape(path, { columns: right - left, rows: bottom - top, channels: stream.readUInt16BE(40) }, shape);
  // Each tile takes at least 14 bytes of the stream, and far more of the codec's memory.
  if (14 * (shape.columns / tileWidth) * (shape.rows / tileHeight) > stream.length) {
    throw damaged(path, 'its JPEG 2000 data state more tiles than they hold');
  }
  if ((stream[42] & 0x7f) >= 16)
    throw unsupported(path, 'holds JPEG 2000 of more than 16 bits', 'Export it uncompressed');
  // The codec would make a blurred picture of what there is.
  if (!stream.includes('\xff\xd9', -Math.min(stream.length, 1024), 'latin1')) {
    throw cutShort(path, 'its JPEG 2000 data have no end marker');
  }
  return decodeInWasm(path, 'JPEG 2000', stream, shape);
}

/** A stream that says nothing of its colours is taken as YCbCr, unless it is told what the file around it knows. */
function markedAsRgb(path: string, bytes: Buffer): Buffer {
  const isMarked = [...segmentsOf(path, bytes)].some(
    ({ marker, body }) => marker === MARKER.jfif || (marker === MARKER.adobe && body.length >= 12),
  );
  const isSubsampled = frameOf(path, bytes).components.some(({ sampling }) => sampling !== 0x11);
  return isMarked || isSubsampled ? bytes : Buffer.concat([bytes.subarray(0, 2), PLAIN_RGB, bytes.subarray(2)]);
}

/** The data choose the codec, since a file's transfer syntax is sometimes wrong. */
export async function decodePicture(
  path: string,
  bytes: Buffer,
  shape: PictureShape,
  isRgb: boolean,
): Promise<Picture> {
  if (!startsPicture(bytes)) throw damaged(path, 'its compressed pixels are not of the kind that it states');
  if (bytes[1] !== 0xd8) return decodeJpeg2000(path, bytes, shape);
  const frame = frameOf(path, bytes);
  const { process, precision } = frame;
  checkShape(path, frame, shape);
  if (process === MARKER.jpegLs) return decodeInWasm(path, 'JPEG-LS', bytes, shape);
  if (process === MARKER.lossless) return { samples: decodeLosslessJpeg(path, bytes, frame), precision };
  if (precision === 8 && process <= MARKER.progressive) {
    const marked = isRgb ? markedAsRgb(path, bytes) : bytes;
    return { ...(await decodeInWasm(path, 'JPEG', marked, shape)), isRgb: true };
  }
  if (process <= MARKER.extended && shape.channels === 1) {
    return { samples: decodeExtendedJpeg(path, bytes, frame), precision };
  }
  const feature = `holds ${precision}-bit JPEG that is progressive, hierarchical, arithmetic or in colour`;
  throw unsupported(path, feature, 'Export it uncompressed');
}
