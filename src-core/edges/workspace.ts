import { KernelMemory, KernelModule, type Address } from '../kernels/kernel-memory';
import { KERNELS_BASE64 } from './kernels.generated';

/** See assembly/. */
export const EDGE_KERNELS = new KernelModule<
  'blendAlongRows' | 'blendRows' | 'convolve' | 'sobel' | 'suppress' | 'widen' | 'widenRows'
>(KERNELS_BASE64);

/** Each call writes the next plane of a box, in order of k, to an address of the workspace. */
export type PlaneStream = (target: Address) => void;

/** The kernels for voxels and their memory. It holds only the few planes in work, so scans of any size pass through it. */
export class Workspace extends KernelMemory {
  readonly kernels = EDGE_KERNELS.instantiate(this);
  /** Views of the whole memory, which `allocate` may replace. */
  floats = new Float32Array(this.memory.buffer);
  integers = new Int32Array(this.memory.buffer);
  bytes = Buffer.from(this.memory.buffer);

  override allocate(count: number): Address {
    const address = super.allocate(count);
    if (this.floats.length === 0) {
      this.floats = new Float32Array(this.memory.buffer);
      this.integers = new Int32Array(this.memory.buffer);
      this.bytes = Buffer.from(this.memory.buffer);
    }
    return address;
  }

  floatsAt(address: Address, count: number): Float32Array {
    return this.floats.subarray(address / 4, address / 4 + count);
  }
}

let ofThisThread: Workspace | undefined;

/** This thread's workspace, with all earlier blocks given up. */
export function emptyWorkspace(): Workspace {
  ofThisThread ??= new Workspace();
  ofThisThread.clear();
  return ofThisThread;
}
