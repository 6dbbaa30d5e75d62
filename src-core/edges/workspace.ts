import { KERNELS_BASE64 } from './kernels.generated';

/** Each takes byte addresses and numbers; see assembly/. */
type Kernels = Record<'convolve' | 'networkLayer' | 'sobel' | 'suppress' | 'widen', (...values: number[]) => number>;

/** Each call writes the next plane of a box, in order of k, to an address of the workspace. */
export type PlaneStream = (target: number) => void;

const PAGE_BYTES = 2 ** 16;
/** Untouched pages cost nothing, while growing detaches a buffer, after which V8 checks every typed array access. */
const FIRST_BYTES = 2 ** 25;
/** Blocks start on a cache line, and end with a spare one for the vectors that run past their last value. */
const LINE_BYTES = 64;

/** The SIMD kernels and their memory. It holds only the few planes in work, so scans of any size pass through it. */
export class Workspace {
  private readonly memory = new WebAssembly.Memory({ initial: FIRST_BYTES / PAGE_BYTES });
  private usedBytes = 0;
  readonly kernels: Kernels;
  /** Views of the whole memory, which `allocate` may replace. */
  floats = new Float32Array(this.memory.buffer);
  integers = new Int32Array(this.memory.buffer);
  words = new BigInt64Array(this.memory.buffer);

  constructor() {
    const module = new WebAssembly.Module(Buffer.from(KERNELS_BASE64, 'base64'));
    this.kernels = new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports as Kernels;
  }

  /** The address of a block of `count` four-byte values, with arbitrary content. */
  allocate(count: number): number {
    const address = this.usedBytes;
    this.usedBytes += blockBytes(count);
    const lackingBytes = this.usedBytes - this.memory.buffer.byteLength;
    if (lackingBytes > 0) {
      this.memory.grow(Math.ceil(lackingBytes / PAGE_BYTES));
      this.floats = new Float32Array(this.memory.buffer);
      this.integers = new Int32Array(this.memory.buffer);
      this.words = new BigInt64Array(this.memory.buffer);
    }
    return address;
  }

  /** The address of a copy of `values`. */
  place(values: Float32Array | Int32Array): number {
    const address = this.allocate(values.length);
    (values instanceof Float32Array ? this.floats : this.integers).set(values, address / 4);
    return address;
  }

  floatsAt(address: number, count: number): Float32Array {
    return this.floats.subarray(address / 4, address / 4 + count);
  }

  clear(): void {
    this.usedBytes = 0;
  }
}

export function blockBytes(count: number): number {
  return LINE_BYTES * (Math.ceil((4 * count) / LINE_BYTES) + 1);
}

let ofThisThread: Workspace | undefined;

/** This thread's workspace, with all earlier blocks given up. */
export function emptyWorkspace(): Workspace {
  ofThisThread ??= new Workspace();
  ofThisThread.clear();
  return ofThisThread;
}
