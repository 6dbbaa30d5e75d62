import { Worker } from 'node:worker_threads';
import { InputError } from '../../errors';
import { allowedThreads } from '../../threads/allowed-threads';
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

/** Undefined where threads would not pay. */
export function startDecoders(pixels: number): DecoderPool | undefined {
  const threads = Math.min(allowedThreads(), Math.floor(pixels / PIXELS_A_THREAD));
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
