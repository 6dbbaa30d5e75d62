import type { VoxelArray } from '../../volume/volume';
import { decodePicture } from '../codecs/decode-picture';
import { startDecoders } from '../codecs/decoder-pool';
import { newSlice } from '../voxels/samples';
import type { Frame } from './frames';
import type { DicomImage } from './image';
import { frameReader, isSlowToDecode, type FrameReader } from './pixels';

function copyTile(whole: VoxelArray, { image, columns, rows, tile = 0 }: Frame, target: VoxelArray): VoxelArray {
  const side = image.columns / columns;
  const corner = Math.floor(tile / side) * rows * image.columns + (tile % side) * columns;
  for (let row = 0; row < rows; row++) {
    const start = corner + row * image.columns;
    target.set(whole.subarray(start, start + columns), row * columns);
  }
  return target;
}

/** Keeps the file last used open, and the mosaic last used decoded. */
function storedReader(decode: typeof decodePicture): (frame: Frame, target: VoxelArray) => Promise<VoxelArray> {
  let open: { image: DicomImage; read: FrameReader; mosaic?: Promise<VoxelArray> } | undefined;
  return async (frame, target) => {
    const { image, index } = frame;
    if (frame.isAbsent) return target.fill(0);
    if (open?.image !== image) open = { image, read: frameReader(image, decode) };
    const { read } = open;
    const filled = async (values: VoxelArray) => {
      await read(index, values);
      return values;
    };
    if (frame.tile === undefined) return filled(target);
    return copyTile(await (open.mosaic ??= filled(newSlice(image.type, [image.columns, image.rows]))), frame, target);
  };
}

export const newStoredSlice = ({ image, columns, rows }: Frame) => newSlice(image.type, [columns, rows]);

/**
 * The stored values of each frame in turn. They are read into `arrayFor(n)`, unless threads decode ahead: those need
 * arrays of their own, since the caller may lend the same one each time.
 */
export async function* storedSlices(frames: readonly Frame[], arrayFor: (n: number) => VoxelArray) {
  const slow = frames.filter(({ image, isAbsent }) => !isAbsent && isSlowToDecode(image));
  const pool = startDecoders(slow.reduce((pixels, { columns, rows }) => pixels + columns * rows, 0));
  const read = storedReader(pool?.decode ?? decodePicture);
  const ahead: Promise<VoxelArray>[] = [];
  try {
    for (const [n, frame] of frames.entries()) {
      ahead.push(read(frame, pool ? newStoredSlice(frame) : arrayFor(n)));
      // A fault is thrown when its slice's turn comes, and must not count as unhandled before.
      ahead[ahead.length - 1].catch(() => undefined);
      if (ahead.length > 2 * (pool?.threads ?? 0)) yield* ahead.splice(0, 1);
    }
    yield* ahead;
  } finally {
    await pool?.close();
  }
}
