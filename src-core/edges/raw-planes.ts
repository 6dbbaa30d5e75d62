import type { Address } from '../kernels/kernel-memory';
import { VOXEL_ARRAYS, type Volume } from '../volume/volume';
import type { Box } from './box';
import type { PlaneStream, Workspace } from './workspace';

const TYPES = Object.values(VOXEL_ARRAYS);

/** Voxels without their place in the world. */
export type Voxels = Pick<Volume, 'size' | 'slices' | 'slope' | 'intercept'>;

/** Rows are copied in 8-byte words: 0.5 to 0.8 ns a 16-bit voxel, against 2 to 3 for `set` by rows or a plain loop. */
function copyRows(
  target: BigInt64Array,
  shift: number,
  source: BigInt64Array,
  firstByte: number,
  lengthBytes: number,
  rowBytes: number,
  rows: Int32Array,
): void {
  for (let at = 0; at < rows.length; at++) {
    const byte = firstByte + rowBytes * rows[at];
    const end = Math.min((byte + lengthBytes + 7) >>> 3, source.length);
    for (let word = byte >>> 3; word < end; word++) target[word + shift] = source[word];
  }
}

/** Brings the same rows of one slice after another into the workspace, as they are stored. */
class RowCopier {
  /** The type, a voxel's bytes, a row's bytes and the columns, as the kernels take them. */
  readonly layout: readonly number[];
  private readonly voxelBytes: number;
  private readonly rowBytes: number;
  private readonly copy: Address;
  private words: BigInt64Array = new BigInt64Array();

  /** `rows` rise, and count from the row of the voxel `corner`, whose slice is the first that will be asked for. */
  constructor(
    private readonly workspace: Workspace,
    private readonly voxels: Voxels,
    private readonly corner: readonly number[],
    private readonly columns: number,
    private readonly rows: Int32Array,
  ) {
    const slice = voxels.slices[corner[2]];
    this.voxelBytes = slice.BYTES_PER_ELEMENT;
    this.rowBytes = this.voxelBytes * voxels.size[0];
    this.layout = [TYPES.findIndex((Type) => slice instanceof Type), this.voxelBytes, this.rowBytes, columns];
    // The copy keeps the slice's layout, gaps and all, so that words stay aligned whatever the length of a row.
    this.copy = workspace.allocate(Math.ceil(((rows[rows.length - 1] + 1) * this.rowBytes) / 4) + 4);
  }

  /** The address of the corner's voxel in the copy of slice k. */
  copySlice(k: number): Address {
    const { workspace, corner, rows, voxelBytes, rowBytes } = this;
    const { buffer, byteOffset } = this.voxels.slices[k];
    if (this.words.buffer !== buffer) this.words = new BigInt64Array(buffer, 0, buffer.byteLength >>> 3);
    const firstByte = byteOffset + corner[1] * rowBytes + corner[0] * voxelBytes;
    const [shift, wholeBytes] = [this.copy / 8 - (firstByte >>> 3), this.words.byteLength];
    copyRows(workspace.words, shift, this.words, firstByte, this.columns * voxelBytes, rowBytes, rows);
    if (firstByte + rows[rows.length - 1] * rowBytes + this.columns * voxelBytes > wholeBytes) {
      new Uint8Array(workspace.words.buffer).set(new Uint8Array(buffer, wholeBytes), wholeBytes + 8 * shift);
    }
    return firstByte + 8 * shift;
  }
}

/** The real values of a box. Beyond the scan's faces the nearest value holds. */
export function rawPlanes(workspace: Workspace, volume: Voxels, { origin, size }: Box): PlaneStream {
  const within = (index: number, axis: number) => Math.min(Math.max(index, 0), volume.size[axis] - 1);
  const corner = origin.map(within);
  const columns = within(origin[0] + size[0] - 1, 0) - corner[0] + 1;
  const rows = new Int32Array(within(origin[1] + size[1] - 1, 1) - corner[1] + 1).map((_, row) => row);
  const copier = new RowCopier(workspace, volume, corner, columns, rows);
  const rectangle = [origin[0] - corner[0], origin[1] - corner[1], size[0], size[1]];
  const constants = [...copier.layout, rows.length, ...rectangle, volume.slope, volume.intercept];
  let nextK = origin[2];
  return (target) => workspace.kernels.widen(target, copier.copySlice(within(nextK++, 2)), ...constants);
}

/** The real values of some rows, packed, in any slice from `corner`'s on. `rows` rise, and count from the corner's. */
export function rawRows(
  workspace: Workspace,
  volume: Voxels,
  corner: readonly number[],
  columns: number,
  rows: Int32Array,
): (target: Address, k: number) => void {
  const copier = new RowCopier(workspace, volume, corner, columns, rows);
  const constants = [...copier.layout, workspace.place(rows), rows.length, volume.slope, volume.intercept];
  return (target, k) => workspace.kernels.widenRows(target, copier.copySlice(k), ...constants);
}
