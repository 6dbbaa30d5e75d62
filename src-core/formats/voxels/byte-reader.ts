import { Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { InputError } from '../../errors';
import { cutShort, damaged } from '../faults';
import { readUpTo, type InputFile } from '../files/input-file';

/** Reads stored data at offsets that never go back. */
export interface ByteReader {
  readInto(target: Uint8Array, offset: number): void | Promise<void>;
  /** Reads on to the end, where compressed data keep their checksum. */
  verify?(): Promise<void>;
  close?(): Promise<unknown>;
}

const CHUNK_BYTES = 2 ** 20;

export function* fileChunks(file: InputFile, offset: number): Generator<Buffer> {
  for (let at = offset; at < file.size; at += CHUNK_BYTES) yield readUpTo(file, at, CHUNK_BYTES);
}

export function inflateFault(path: string, error: unknown): unknown {
  if (error instanceof InputError) return error;
  const isShort = (error as NodeJS.ErrnoException).code === 'Z_BUF_ERROR';
  return isShort ? cutShort(path) : damaged(path, 'its compressed data do not unpack');
}

/** Takes gzip and zlib alike, since writers mix up the two. */
export async function* inflatedChunks(file: InputFile, offset: number): AsyncGenerator<Uint8Array> {
  const packed = Readable.from(fileChunks(file, offset), { highWaterMark: 1 });
  const unzip = createUnzip({ chunkSize: CHUNK_BYTES });
  try {
    yield* packed.on('error', (error) => unzip.destroy(error)).pipe(unzip);
  } catch (error) {
    throw inflateFault(file.path, error);
  } finally {
    packed.destroy();
  }
}

export function chunkReader(path: string, chunks: AsyncGenerator<Uint8Array> | Generator<Uint8Array>): ByteReader {
  let chunk: Uint8Array = new Uint8Array(0);
  let chunkStart = 0;
  return {
    async readInto(target, offset) {
      for (let done = 0; done < target.length;) {
        const piece = chunk.subarray(offset + done - chunkStart, offset + target.length - chunkStart);
        target.set(piece, done);
        done += piece.length;
        if (done === target.length) return;
        const next = await chunks.next();
        if (next.done) throw cutShort(path, 'it holds fewer voxels than are stated for it');
        chunkStart += chunk.length;
        chunk = next.value;
      }
    },
    async verify() {
      while (!(await chunks.next()).done);
    },
    close: async () => chunks.return(undefined),
  };
}
