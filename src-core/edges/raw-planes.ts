import type { Address } from '../kernels/kernel-memory';
import { VOXEL_ARRAYS, type Volume } from '../volume/volume';
import { readVoxelBytes, voxelFiles, type VoxelFile } from '../volume/voxel-file';
import type { Box } from './box';
import type { PlaneStream, Workspace } from './workspace';

const TYPES = Object.values(VOXEL_ARRAYS);

/** Voxels without their place in the world. */
export type Voxels = Pick<Volume, 'size' | 'slices' | 'slope' | 'intercept'>;

/** Rows this near one another are copied as one run with the gaps between them, which costs less than another call. */
const LONGEST_GAP_BYTES = { inMemory: 2 ** 11, inFile: 2 ** 14 };

/** The first byte and the end of each run that covers some rows, flat. */
function runsOver(rows: Int32Array, rowBytes: number, lengthBytes: number, gapBytes: number): number[] {
  const runs: number[] = [];
  for (let at = 0; at < rows.length; at++) {
    const start = rowBytes * rows[at];
    if (at > 0 && start - runs[runs.length - 1] <= gapBytes) runs[runs.length - 1] = start + lengthBytes;
    else runs.push(start, start + lengthBytes);
  }
  return runs;
}

/** Brings the same rows of one slice after another into the workspace, as they are stored. */
class RowCopier {
  /** The type, a voxel's bytes, a row's bytes and the columns, as the kernels take them. */
  readonly layout: readonly number[];
  private readonly file?: VoxelFile;
  private readonly firstByte: number;
  private readonly runs: readonly number[];
  /** It keeps the slice's layout, gaps and all. */
  private readonly copy: Address;

  /** `rows` rise, and count from the row of the voxel `corner`, whose slice is the first that will be asked for. */
  constructor(
    private readonly workspace: Workspace,
    private readonly voxels: Voxels,
    corner: readonly number[],
    columns: number,
    rows: Int32Array,
  ) {
    const file = (this.file = voxelFiles.get(voxels.slices));
    const type = TYPES.findIndex((Type) =>
      file ? Type === VOXEL_ARRAYS[file.type] : voxels.slices[corner[2]] instanceof Type,
    );
    const voxelBytes = TYPES[type].BYTES_PER_ELEMENT;
    const rowBytes = voxelBytes * voxels.size[0];
    this.layout = [type, voxelBytes, rowBytes, columns];
    this.firstByte = corner[1] * rowBytes + corner[0] * voxelBytes;
    this.runs = runsOver(rows, rowBytes, columns * voxelBytes, LONGEST_GAP_BYTES[file ? 'inFile' : 'inMemory']);
    this.copy = workspace.allocate(Math.ceil(this.runs[this.runs.length - 1] / 4));
  }

  /** The address of the corner's voxel in the copy of slice k. */
  copySlice(k: number): Address {
    const { runs, copy, file, firstByte } = this;
    const { bytes } = this.workspace;
    for (let at = 0; at < runs.length; at += 2) {
      const start = copy + runs[at];
      const end = copy + runs[at + 1];
      if (file) {
        readVoxelBytes(file, k, firstByte + runs[at], bytes, start, end);
        continue;
      }
      const { buffer, byteOffset } = this.voxels.slices[k];
      // This is a plain memcpy, while `set` reads shared memory a word at a time.
      bytes.fill(new Uint8Array(buffer, byteOffset + firstByte + runs[at], end - start), start, end);
    }
    return copy;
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
