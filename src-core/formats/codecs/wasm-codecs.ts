import { damaged } from '../faults';
import { interleaved, type Picture, type PictureShape } from './picture';

export interface WasmDecoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8Array;
  getFrameInfo(): { width: number; bitsPerSample: number; isSigned?: boolean };
  getInterleaveMode?(): number;
  delete(): void;
}

/** Each WebAssembly binary is inlined in a chunk of its own, so the bundle needs no file beside it. */
const CODECS = {
  JPEG: {
    className: 'JPEGDecoder',
    glue: () => import('@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs'),
    binary: () => import('@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasm?url&inline'),
  },
  'JPEG-LS': {
    className: 'JpegLSDecoder',
    glue: () => import('@cornerstonejs/codec-charls/decodewasmjs'),
    binary: () => import('@cornerstonejs/codec-charls/decodewasm?url&inline'),
  },
  'JPEG 2000': {
    className: 'J2KDecoder',
    glue: () => import('@cornerstonejs/codec-openjpeg/decodewasmjs'),
    binary: () => import('@cornerstonejs/codec-openjpeg/decodewasm?url&inline'),
  },
};
type CodecName = keyof typeof CODECS;

async function instantiate(name: CodecName) {
  const { className, glue, binary } = CODECS[name];
  const dataUrl = (await binary()).default;
  const wasmBinary = Buffer.from(dataUrl.slice(dataUrl.indexOf(',') + 1), 'base64');
  // OpenJPEG tells of a failure only by printing it.
  const complaints: string[] = [];
  const print = (line: string) => void (line.includes('[ERROR]') && complaints.push(line));
  const exported = await (await glue()).default({ wasmBinary, print, printErr: print });
  return { Decoder: exported[className], complaints };
}

const instances = new Map<CodecName, ReturnType<typeof instantiate>>();

export async function decodeInWasm(
  path: string,
  name: CodecName,
  bytes: Uint8Array,
  shape: PictureShape,
): Promise<Picture> {
  const instance = instances.get(name) ?? instantiate(name);
  instances.set(name, instance);
  const { Decoder, complaints } = await instance;
  const count = shape.columns * shape.rows * shape.channels;
  try {
    const decoder = new Decoder();
    decoder.getEncodedBuffer(bytes.length).set(bytes);
    decoder.decode();
    const { bitsPerSample: precision, isSigned } = decoder.getFrameInfo();
    const { buffer } = new Uint8Array(decoder.getDecodedBuffer());
    const isPlanar = shape.channels > 1 && decoder.getInterleaveMode?.() === 0;
    decoder.delete();
    const samples = precision > 8 ? new Uint16Array(buffer) : new Uint8Array(buffer);
    if (complaints.length === 0 && samples.length === count) {
      return { samples: isPlanar ? interleaved(samples, shape.channels) : samples, precision, isSigned };
    }
  } catch {
    // The codecs throw bare numbers, which tell nothing more than the message below.
  }
  // A failure may leave the codec's memory in any state.
  instances.delete(name);
  throw damaged(path, `its ${name} data do not decode`);
}
