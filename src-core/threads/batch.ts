/** Indices into `Batch.counters`: the tasks that have been asked for, and the replies that have been posted. */
export const TAKEN = 0;
export const REPLIED = 1;

/** Posted to every worker: calls of one method of a job, one for each task. */
export interface Batch {
  /** Only in the first batch of a team that a worker sees. */
  readonly opening?: { readonly job: string; readonly shared: unknown };
  readonly method: string;
  readonly tasks: readonly unknown[];
  /** In shared memory. */
  readonly counters: Int32Array;
}

/** Cloning drops an error's class, so an `InputError` is known by its code. */
export type Reply =
  { readonly index: number; readonly result: unknown } | { readonly error: Error; readonly code?: string };

/** The numbers of tasks that no other thread has taken, until there are none. */
export function* takeTasks({ tasks, counters }: Batch): Generator<number> {
  for (let index; (index = Atomics.add(counters, TAKEN, 1)) < tasks.length;) yield index;
}

export function perform(opened: unknown, { method, tasks }: Batch, index: number): unknown {
  return (opened as Record<string, (task: unknown) => unknown>)[method](tasks[index]);
}
