// Arrays for the kernels: blocks on the stack of a KernelMemory, whose layout this shares. No index is checked.
declare function outOfMemory(): void;

const TOP_ADDRESS: usize = 8;
const LINE_BYTES: u64 = 64;
const PAGE_BITS: u64 = 16;
/** Growing is slow, so it is done by 16 MB at least. */
const LEAST_GROWTH_PAGES = 256;

export function allocateBytes(bytes: u64): usize {
  const address = load<usize>(TOP_ADDRESS);
  const top = u64(address) + ((bytes + 2 * LINE_BYTES - 1) & ~(LINE_BYTES - 1));
  const lackingPages = i32(top >> PAGE_BITS) + 1 - memory.size();
  if (lackingPages > 0 && memory.grow(max(lackingPages, LEAST_GROWTH_PAGES)) < 0) outOfMemory();
  store<usize>(TOP_ADDRESS, usize(top));
  store<u32>(address - 4, u32(bytes));
  return address;
}

/** Marks the top of the stack, for `release` to give up all that is allocated afterwards. */
export function mark(): usize {
  return load<usize>(TOP_ADDRESS);
}

export function release(top: usize): void {
  store<usize>(TOP_ADDRESS, top);
}

@unmanaged
export class Block<T> {
  @inline get address(): usize {
    return changetype<usize>(this);
  }

  @inline get length(): i32 {
    return i32(load<u32>(this.address - 4) >> alignof<T>());
  }

  /** It may only shrink. */
  @inline set length(count: i32) {
    store<u32>(this.address - 4, count << alignof<T>());
  }

  @inline @operator('[]') get(index: i32): T {
    return load<T>(this.address + (index << alignof<T>()));
  }

  @inline @operator('[]=') set(index: i32, value: T): void {
    store<T>(this.address + (index << alignof<T>()), value);
  }

  /** Sets every byte: 0 gives zeros, and 255 gives integers of -1. */
  @inline fillBytes(byte: u8): Block<T> {
    memory.fill(this.address, byte, load<u32>(this.address - 4));
    return this;
  }
}

export type Ints = Block<i32>;
export type Floats = Block<f32>;
export type Doubles = Block<f64>;
/** x, y, z and a spare lane, in 32-bit floats. */
export type Vectors = Block<v128>;

/** Its content is arbitrary. */
export function allocate<T>(count: i32): Block<T> {
  return changetype<Block<T>>(allocateBytes(u64(count) << alignof<T>()));
}

export function zeros<T>(count: i32): Block<T> {
  return allocate<T>(count).fillBytes(0);
}

export function minusOnes(count: i32): Ints {
  return allocate<i32>(count).fillBytes(255);
}

export function copyOf<T>(block: Block<T>): Block<T> {
  const copy = allocate<T>(block.length);
  memory.copy(copy.address, block.address, block.length << alignof<T>());
  return copy;
}

/** 0, 1, 2 and so on. */
export function countUp(count: i32): Ints {
  const numbers = allocate<i32>(count);
  for (let at = 0; at < count; at++) numbers[at] = at;
  return numbers;
}

/** Bytes that read as whole numbers, so that sums of them do not wrap. */
@unmanaged
export class Bytes {
  @inline @operator('[]') get(index: i32): i32 {
    return load<u8>(changetype<usize>(this) + index);
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + index, value);
  }
}

export function zeroBytes(count: i32): Bytes {
  return changetype<Bytes>(zeros<u8>(count));
}

/** Whole numbers whose count is not known beforehand. */
@unmanaged
export class IntList {
  items: Ints;
  count: i32;

  static create(): IntList {
    const list = changetype<IntList>(allocateBytes(offsetof<IntList>()));
    list.items = allocate<i32>(1024);
    list.count = 0;
    return list;
  }

  @inline push(value: i32): void {
    if (this.count == this.items.length) this.grow();
    this.items[this.count++] = value;
  }

  /** Nothing may be pushed afterwards. */
  finish(): Ints {
    this.items.length = this.count;
    return this.items;
  }

  private grow(): void {
    const larger = allocate<i32>(2 * this.count);
    memory.copy(larger.address, this.items.address, 4 * this.count);
    this.items = larger;
  }
}

/** Several addresses or counts, as `KernelMemory.results` reads them. */
export function results(a: usize, b: usize, c: usize = 0, d: usize = 0, e: usize = 0, f: usize = 0): Block<usize> {
  const all = allocate<usize>(6);
  all[0] = a;
  all[1] = b;
  all[2] = c;
  all[3] = d;
  all[4] = e;
  all[5] = f;
  return all;
}

/** The first value of a variable that a kernel sets before use. Unlike a nullable type, it costs no checks. */
export function unset<T>(): T {
  return changetype<T>(0);
}
