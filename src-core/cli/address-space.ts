import { readFileSync } from 'node:fs';

/**
 * Node reserves 10 GB of addresses for each WebAssembly memory, so as not to check every access. This flag makes it check
 * instead, which is slower. It must be given before Node starts.
 */
export const SPARE_ADDRESSES = '--disable-wasm-trap-handler';

/** Whether `ulimit -v` is in force, as on many clusters. Slurm passes it on from the shell that submits a job. */
export function isAddressSpaceLimited(): boolean {
  try {
    return /^Max address space\s+\d/m.test(readFileSync('/proc/self/limits', 'utf8'));
  } catch {
    return false;
  }
}

/** What to tell the user, if this error comes of that limit. */
export function explainLackOfAddresses(error: unknown): string | undefined {
  if (!(error instanceof RangeError && /alloc/i.test(error.message) && isAddressSpaceLimited())) return undefined;
  const flag = process.execArgv.includes(SPARE_ADDRESSES) || process.env.NODE_OPTIONS?.includes(SPARE_ADDRESSES);
  return `The limit on virtual memory (ulimit -v) is too low. Raise it${flag ? '' : `, or set NODE_OPTIONS=${SPARE_ADDRESSES}`}.`;
}
