// The memory that the threads share, and each thread's own blocks in it.
import { Block } from '../../../kernels/assembly/arrays';

/** Throws. */
declare function outOfMemory(): void;
/** The address of an array, or a size, by its name in the refit's shared-memory.ts. */
declare function lookUp(name: string): usize;

export function shared<T>(name: string): T {
  return changetype<T>(lookUp(name));
}

const usedBytes = shared<usize>('usedBytes');
const scratchEnd = shared<usize>('scratchEnd');
const LINE_BYTES: usize = 64;

/** A block of zeros for this thread alone. It lasts as long as the memory. */
export function allocate(bytes: usize): usize {
  const rounded = (bytes + LINE_BYTES - 1) & ~(LINE_BYTES - 1);
  const address = <usize>atomic.add<u32>(usedBytes, <u32>rounded);
  if (<u64>address + rounded > scratchEnd) outOfMemory();
  return address;
}

/** Blocks here do not know their length. */
export function createBlock<T>(length: i32): Block<T> {
  return changetype<Block<T>>(allocate(<usize>length * sizeof<T>()));
}

export function addressOf<T>(block: Block<T>, index: i32): usize {
  return block.address + <usize>index * sizeof<T>();
}

/** Records of an unmanaged class, side by side. */
@unmanaged
export class Records<T> {
  @inline
  @operator('[]')
  get(index: i32): T {
    return changetype<T>(changetype<usize>(this) + <usize>index * offsetof<T>());
  }
}

/** Numbers of patches or of vertices, after their count. */
@unmanaged
export class List {
  length: i32;

  @inline
  @operator('[]')
  get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + 4 * <usize>index, 4);
  }

  @inline
  push(value: i32): void {
    store<i32>(changetype<usize>(this) + 4 * <usize>this.length, value, 4);
    this.length++;
  }

  includes(value: i32): bool {
    for (let index = 0; index < this.length; index++) if (this[index] === value) return true;
    return false;
  }
}

export function createList(capacity: i32): List {
  return changetype<List>(allocate(4 + 4 * <usize>capacity));
}

/** Bytes from `start` to `end`, which move to a larger block when they outgrow theirs. */
@unmanaged
export class Stack {
  start: usize;
  end: usize;
  private limit: usize;

  /** Makes room for so many bytes after the end. */
  @inline
  reserve(bytes: usize): void {
    if (this.end + bytes > this.limit) this.grow(bytes);
  }

  private grow(bytes: usize): void {
    const used = this.end - this.start;
    const capacity = (used + bytes) * 2;
    const start = allocate(capacity);
    memory.copy(start, this.start, used);
    this.start = start;
    this.end = start + used;
    this.limit = start + capacity;
  }
}

export function createStack(): Stack {
  return changetype<Stack>(allocate(offsetof<Stack>()));
}
