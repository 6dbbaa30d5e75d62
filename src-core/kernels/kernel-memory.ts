import { setFlagsFromString } from 'node:v8';

/** A byte address in a `KernelMemory`. */
export type Address = number;

/** Each kernel takes addresses and numbers, and gives one or nothing. Its source says which. */
export type Kernels<Name extends string> = Record<Name, (...values: number[]) => number>;

/** The functions that a module's sources declare and JavaScript provides, by the name of the declaring file. */
export type KernelImports = Record<string, Record<string, (...values: number[]) => number | void>>;

type Values = Uint8Array | Int8Array | Uint32Array | Int32Array | Float32Array | Float64Array;
interface ValuesType<Type> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Type;
  readonly BYTES_PER_ELEMENT: number;
}

// The layout that assembly/arrays.ts shares. The first page also holds the constants of the modules.
const PAGE_BYTES = 2 ** 16;
const TOP_ADDRESS = 8;
/** Blocks start on a cache line, after their size, and end with a spare line for vectors that run past their end. */
const LINE_BYTES = 64;
/** Untouched pages cost nothing, while growing detaches a buffer, after which V8 checks every typed array access. */
const FIRST_BYTES = 2 ** 25;

/** The room that a block of `count` four-byte values takes. */
export function blockBytes(count: number): number {
  return LINE_BYTES * (Math.ceil((4 * count) / LINE_BYTES) + 1);
}

/**
 * V8 would optimise a function only after it has run for a while, and never while it runs, so a kernel that is one long
 * loop would stay slow. Under these flags it optimises the whole module at once, on another thread.
 */
const TIERING_FLAGS = ['wasm-dynamic-tiering', 'wasm-lazy-compilation'];

/** The kernels of one `assembly` folder. They are compiled on first use. */
export class KernelModule<Name extends string> {
  private compiled?: WebAssembly.Module;

  constructor(private readonly base64: string) {}

  compile(): WebAssembly.Module {
    if (this.compiled) return this.compiled;
    for (const flag of TIERING_FLAGS) setFlagsFromString(`--no-${flag}`);
    this.compiled = new WebAssembly.Module(Buffer.from(this.base64, 'base64'));
    for (const flag of TIERING_FLAGS) setFlagsFromString(`--${flag}`);
    return this.compiled;
  }

  /** Each instance has its own variables, and several may share a memory. */
  instantiate({ memory }: KernelMemory, imports: KernelImports = {}): Kernels<Name> {
    const outOfMemory = () => {
      throw new RangeError('WebAssembly memory allocation failed');
    };
    const all = { env: { memory }, arrays: { outOfMemory }, ...imports };
    return new WebAssembly.Instance(this.compile(), all).exports as Kernels<Name>;
  }
}

/** A stack of blocks that JavaScript and the kernels both allocate from. A view is valid until the next allocation. */
export class KernelMemory {
  readonly memory: WebAssembly.Memory;
  private wholeView: Uint32Array;

  constructor(firstBytes = FIRST_BYTES) {
    this.memory = new WebAssembly.Memory({ initial: firstBytes / PAGE_BYTES });
    this.wholeView = new Uint32Array(this.memory.buffer);
    this.clear();
  }

  private get whole(): Uint32Array {
    return this.wholeView.length > 0 ? this.wholeView : (this.wholeView = new Uint32Array(this.memory.buffer));
  }

  /** The address of a block of `count` four-byte values, with arbitrary content. */
  allocate(count: number): Address {
    const address = this.whole[TOP_ADDRESS / 4];
    const top = address + blockBytes(Math.ceil(count));
    const lackingBytes = top - this.whole.byteLength;
    if (lackingBytes > 0) this.memory.grow(Math.ceil(lackingBytes / PAGE_BYTES));
    this.whole[TOP_ADDRESS / 4] = top;
    this.whole[address / 4 - 1] = 4 * count;
    return address;
  }

  /** The address of a copy of `values`. */
  place(values: Values): Address {
    const address = this.allocate(values.byteLength / 4);
    new Uint8Array(this.whole.buffer).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), address);
    return address;
  }

  /** The address of a block of zero bytes. */
  zeros(bytes: number): Address {
    const address = this.allocate(bytes / 4);
    this.view(Uint8Array, address).fill(0);
    return address;
  }

  /** A whole block. Kernels give addresses as signed numbers. */
  view<Type extends Values>(View: ValuesType<Type>, address: Address): Type {
    const length = this.whole[(address >>> 2) - 1] / View.BYTES_PER_ELEMENT;
    return new View(this.memory.buffer, address >>> 0, length);
  }

  /** A copy of a block. */
  take<Type extends Values>(View: ValuesType<Type>, address: Address): Type {
    return this.view(View, address).slice() as Type;
  }

  /** The addresses that a kernel has returned together. */
  results(address: Address): Address[] {
    return Array.from(this.view(Uint32Array, address));
  }

  /** Gives up, when the work ends, all the blocks that were allocated during it. */
  during<Result>(work: () => Result): Result {
    const top = this.whole[TOP_ADDRESS / 4];
    try {
      return work();
    } finally {
      this.whole[TOP_ADDRESS / 4] = top;
    }
  }

  clear(): void {
    this.whole[TOP_ADDRESS / 4] = PAGE_BYTES;
  }
}
