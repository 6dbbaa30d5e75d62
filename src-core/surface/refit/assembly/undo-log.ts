// Records writes so that a trial can be taken back. An entry is the old bytes, then their address and their count.
import { createStack } from './memory';

const log = createStack();
let depth = 0;

/** Call it before a write to a multiple of 16 bytes. */
export function remember(address: usize, bytes: usize): void {
  if (depth === 0) return;
  log.reserve(bytes + 8);
  const entry = log.end;
  for (let at: usize = 0; at < bytes; at += 16) v128.store(entry + at, v128.load(address + at));
  store<usize>(entry + bytes, address);
  store<usize>(entry + bytes, bytes, 4);
  log.end = entry + bytes + 8;
}

/** Writes four bytes. Those beside them may be another thread's, and must not be restored with them. */
export function setWord(address: usize, value: usize): void {
  if (depth > 0) {
    log.reserve(12);
    const entry = log.end;
    store<usize>(entry, load<usize>(address));
    store<usize>(entry, address, 4);
    store<usize>(entry, 4, 8);
    log.end = entry + 12;
  }
  store<usize>(address, value);
}

/** Returns a mark for `endTrial`. Trials nest. */
export function beginTrial(): usize {
  depth++;
  return log.end - log.start;
}

export function endTrial(mark: usize, kept: bool): void {
  const first = log.start + mark;
  for (let end = log.end; !kept && end > first;) {
    const address = load<usize>(end - 8);
    const bytes = load<usize>(end - 4);
    end -= bytes + 8;
    if (bytes === 4) store<usize>(address, load<usize>(end));
    else for (let at: usize = 0; at < bytes; at += 16) v128.store(address + at, v128.load(end + at));
  }
  if (--depth === 0 || !kept) log.end = first;
}
