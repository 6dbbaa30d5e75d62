import { KernelMemory, type KernelModule, type Kernels } from './kernel-memory';

/**
 * The memory in which a thread's kernels for meshes and surfaces work. Input is copied in and results are copied out.
 * Copying costs a thirtieth as much as fresh memory does, and all stages use the same pages again.
 */
export class Scratch extends KernelMemory {
  private readonly instances = new WeakMap<object, unknown>();

  /** The instance of a module that works here. One with imports is made by `create`, and kept for their `owner`. */
  kernelsOf<Name extends string>(
    module: KernelModule<Name>,
    owner: object = module,
    create = () => module.instantiate(this),
  ) {
    if (!this.instances.has(owner)) this.instances.set(owner, create());
    return this.instances.get(owner) as Kernels<Name>;
  }
}

/** A WebAssembly memory never shrinks, so the collector may take it whenever the thread is idle. */
let ofThisThread: WeakRef<Scratch> | undefined;

export function threadScratch(): Scratch {
  const kept = ofThisThread?.deref();
  if (kept) return kept;
  const scratch = new Scratch();
  ofThisThread = new WeakRef(scratch);
  return scratch;
}

/** Does some work with a module's kernels, and then gives up the blocks that it has allocated. */
export function withKernels<Name extends string, Result>(
  module: KernelModule<Name>,
  work: (kernels: Kernels<Name>, scratch: Scratch) => Result,
): Result {
  const scratch = threadScratch();
  return scratch.during(() => work(scratch.kernelsOf(module), scratch));
}
