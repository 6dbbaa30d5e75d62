import { encodeCsv } from '../../formats/tables/encode-csv';
import { writeWhole } from '../../formats/write-whole';
import { inspectionColumns } from './inspection-columns';
import type { Job } from './job-table';
import type { Ledger } from './ledger';

export function resultOf(job: Job, ledger: Ledger) {
  const outcome = ledger.outcomeOf(job);
  const report = outcome?.status === 'done' ? outcome.report : undefined;
  return {
    line: job.line,
    name: job.name,
    scan: job.scan,
    status: outcome?.status ?? 'waiting',
    volumeMm3: report?.volumeMm3,
    areaMm2: report?.areaMm2,
    patches: report?.patches,
    shells: report?.shells,
    genus: report?.genus,
    steps: report?.steps,
    converged: report?.converged,
    outputs: report ? job.outputs : [],
    warnings: report?.warnings ?? [],
    error: outcome?.status === 'failed' ? outcome.error : undefined,
    ...inspectionColumns(report),
  };
}

/**
 * Writes the results of all shards. Another shard may finish a job between our reading and our writing, so this goes on
 * until what it wrote is still true; the last shard to write then leaves the whole table.
 */
export function writeResults(path: string, jobs: readonly Job[], ledger: Ledger): void {
  for (let written = ''; ;) {
    const results = jobs.map((job) => resultOf(job, ledger));
    const rows = results.map((row) => ({ ...row, outputs: row.outputs.join(' | '), warnings: row.warnings.join(' ') }));
    const blank = Object.fromEntries(rows.flatMap(Object.keys).map((heading) => [heading, undefined]));
    const table = encodeCsv(rows.map((row) => ({ ...blank, ...row })));
    if (table === written) return;
    writeWhole(path, table);
    written = table;
  }
}
