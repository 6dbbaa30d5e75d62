import { VOXEL_ARRAYS, type Volume } from '../volume/volume';
import type { Box } from './box';
import type { PlaneStream, Workspace } from './workspace';

const TYPES = Object.keys(VOXEL_ARRAYS);

/** Rows are copied in 8-byte words: 0.5 to 0.8 ns a 16-bit voxel, against 2 to 3 for `set` by rows or a plain loop. */
function copyRows(
  target: BigInt64Array,
  shift: number,
  source: BigInt64Array,
  firstByte: number,
  lengthBytes: number,
  rowBytes: number,
  rows: number,
): void {
  for (let row = 0, byte = firstByte; row < rows; row++, byte += rowBytes) {
    const end = Math.min((byte + lengthBytes + 7) >>> 3, source.length);
    for (let word = byte >>> 3; word < end; word++) target[word + shift] = source[word];
  }
}

/** The real values of a box. Beyond the scan's faces the nearest value holds. */
export function rawPlanes(workspace: Workspace, volume: Volume, { origin, size }: Box): PlaneStream {
  const within = (index: number, axis: number) => Math.min(Math.max(index, 0), volume.size[axis] - 1);
  const [firstI, firstJ] = origin.map(within);
  const columns = within(origin[0] + size[0] - 1, 0) - firstI + 1;
  const rows = within(origin[1] + size[1] - 1, 1) - firstJ + 1;
  const type = TYPES.indexOf(volume.type);
  const voxelBytes = VOXEL_ARRAYS[volume.type].BYTES_PER_ELEMENT;
  const rowBytes = voxelBytes * volume.size[0];
  // The copy keeps the slice's layout, gaps and all, so that words stay aligned whatever the length of a row.
  const copy = workspace.allocate(Math.ceil((rows * rowBytes) / 4) + 4);
  const rectangle = [origin[0] - firstI, origin[1] - firstJ, size[0], size[1]];
  const constants = [type, voxelBytes, rowBytes, columns, rows, ...rectangle, volume.slope, volume.intercept];
  let nextK = origin[2];

  return (target) => {
    const { buffer, byteOffset } = volume.slices[within(nextK++, 2)];
    const firstByte = byteOffset + firstJ * rowBytes + firstI * voxelBytes;
    const shift = copy / 8 - (firstByte >>> 3);
    const words = new BigInt64Array(buffer, 0, buffer.byteLength >>> 3);
    copyRows(workspace.words, shift, words, firstByte, columns * voxelBytes, rowBytes, rows);
    if (firstByte + (rows - 1) * rowBytes + columns * voxelBytes > words.byteLength) {
      new Uint8Array(workspace.words.buffer).set(
        new Uint8Array(buffer, words.byteLength),
        words.byteLength + 8 * shift,
      );
    }
    workspace.kernels.widen(target, firstByte + 8 * shift, ...constants);
  };
}
