import { parentPort } from 'node:worker_threads';
import { InputError } from '../../errors';
import { decodePicture } from './decode-picture';
import type { DecodeReply, DecodeRequest } from './decoder-pool';

parentPort?.on('message', async ({ id, path, bytes, shape, isRgb }: DecodeRequest) => {
  try {
    const picture = await decodePicture(path, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), shape, isRgb);
    parentPort?.postMessage({ id, picture } satisfies DecodeReply, [picture.samples.buffer as ArrayBuffer]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    parentPort?.postMessage({ id, fault: { code: error.code, message: error.message } } satisfies DecodeReply);
  }
});
