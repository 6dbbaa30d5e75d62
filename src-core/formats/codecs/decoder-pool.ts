import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../errors';
import type { decodePicture } from './decode-picture';
import type { Picture, PictureShape } from './picture';

export interface DecodeRequest {
  readonly id: number;
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly shape: PictureShape;
  readonly isRgb: boolean;
}

export type DecodeReply = { id: number; picture: Picture } | { id: number; fault: { code: string; message: string } };

export interface DecoderPool {
  readonly threads: number;
  readonly decode: typeof decodePicture;
  close(): Promise<unknown>;
}

/** A worker takes about as long to start and warm up as this many pixels take to decode. */
const PIXELS_A_THREAD = 2 ** 21;
/** With more, the one thread that reads the files no longer keeps up. */
const MOST_THREADS = 8;

/** Undefined where threads would not pay. They obey the bound on Node's own threads, which `batch --threads` sets. */
export function startDecoders(pixels: number): DecoderPool | undefined {
  const allowed = Math.min(availableParallelism(), Number(process.env.UV_THREADPOOL_SIZE) || MOST_THREADS);
  const threads = Math.min(allowed, Math.floor(pixels / PIXELS_A_THREAD));
  if (threads < 2) return undefined;
  const waiting = new Map<number, { resolve(picture: Picture): void; reject(error: unknown): void }>();
  let [sent, crash]: [number, unknown?] = [0];
  const workers = Array.from({ length: threads }, () =>
    new Worker(new URL('./decode.worker.js', import.meta.url))
      .on('message', (reply: DecodeReply) => {
        if ('picture' in reply) waiting.get(reply.id)?.resolve(reply.picture);
        else waiting.get(reply.id)?.reject(new InputError(reply.fault.code, reply.fault.message));
        waiting.delete(reply.id);
      })
      .on('error', (error) => {
        crash = error;
        for (const { reject } of waiting.values()) reject(error);
      }),
  );
  return {
    threads,
    decode: (path, bytes, { columns, rows, channels }, isRgb) =>
      new Promise((resolve, reject) => {
        if (crash) return reject(crash);
        const id = sent++;
        waiting.set(id, { resolve, reject });
        workers[id % threads].postMessage({
          id,
          path,
          bytes,
          shape: { columns, rows, channels },
          isRgb,
        } satisfies DecodeRequest);
      }),
    close: () => Promise.all(workers.map((worker) => worker.terminate())),
  };
}
