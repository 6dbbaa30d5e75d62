import { dirname, join, relative, resolve } from 'node:path';
import { toFileName } from '../../formats/export/part-paths';
import type { Job } from './job-table';

export interface Places {
  readonly table: string;
  readonly results: string;
  /** Holds the surfaces of rows that name no output, and the record of each job. */
  readonly resultsFolder: string;
}

export function placesOf(table: string, results?: string): Places {
  const withoutEnding = (path: string) => path.replace(/\.(csv|tsv|txt)$/i, '');
  results ??= `${withoutEnding(table)}-results.csv`;
  return { table, results, resultsFolder: withoutEnding(results) };
}

/** Gives an output to each row that has none, and faults the rows that would write over another's file. */
export function planOutputs(jobs: readonly Job[], { table, results, resultsFolder }: Places): Job[] {
  const folder = dirname(table);
  // Most disks do not tell letter cases apart.
  const keyOf = (path: string) => resolve(folder, path).toLowerCase();
  const uses = new Map(jobs.map(({ scan, line }) => [keyOf(scan), `the scan of line ${line}`]));
  uses.set(keyOf(resolve(table)), 'the table of jobs').set(keyOf(resolve(results)), 'the table of results');

  const claim = (job: Job): Job => {
    const clash = job.outputs.find((output) => uses.has(keyOf(output)));
    if (clash) return { ...job, fault: `The output ${clash} is also ${uses.get(keyOf(clash))}. Choose another name.` };
    for (const output of job.outputs) uses.set(keyOf(output), `an output of line ${job.line}`);
    return job;
  };
  return jobs.map(claim).map((job) => {
    if (job.outputs.length > 0) return job;
    for (let copy = 1; ; copy++) {
      const output = relative(folder, join(resultsFolder, `${toFileName(job.name)}${copy > 1 ? `-${copy}` : ''}.stl`));
      if (!uses.has(keyOf(output))) return claim({ ...job, outputs: [output] });
    }
  });
}
