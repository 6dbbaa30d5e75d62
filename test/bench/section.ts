/** A row of a table, by its columns' headings. */
export type Row = Record<string, string | number>;

export interface Section {
  readonly title: string;
  /** What is measured, for the reader of the table. */
  readonly method: string;
  /** Whether a case's last row is the sum of its others. All its rows are then taken from one run, so that they add up. */
  readonly endsWithTotal?: boolean;
  /** Each runs in a process of its own. */
  readonly cases: readonly (() => Promise<Row[]>)[];
}

export const kibToMb = (kib: number) => (kib * 1024) / 1e6;

/** The work's value, and its time and the peak of memory as cells of a row. */
export async function timed<Value>(work: () => Value | Promise<Value>) {
  const startMs = performance.now();
  const value = await work();
  const ms = performance.now() - startMs;
  return { value, ms, cost: { 'Time (ms)': ms, 'Peak (MB)': kibToMb(process.resourceUsage().maxRSS) } };
}
