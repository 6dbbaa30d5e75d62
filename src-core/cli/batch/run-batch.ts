import { dirname } from 'node:path';
import type { Option } from 'commander';
import { InputError } from '../../errors';
import { checkNotInput } from '../../formats/check-not-input';
import { checkWritable } from '../../formats/write-whole';
import { printError, printJson, printLine, printWarnings } from '../terminal';
import { readJobTable } from './job-table';
import { Ledger } from './ledger';
import { placesOf, planOutputs, type Places } from './plan';
import { resultOf, writeResults } from './results';
import { badInput, runJob } from './run-job';

export interface BatchFlags {
  readonly output?: string;
  /** Part `index`, from 1, of `count`. */
  readonly shard?: { readonly index: number; readonly count: number };
  readonly threads?: number;
  readonly force?: boolean;
  readonly json?: boolean;
}

/** Writing the table reads every job's record, which after each of thousands of short jobs would cost more than they. */
const RESULTS_INTERVAL_MS = 10_000;

function checkResultsPath({ table, results }: Places): void {
  if (!/\.csv$/i.test(results))
    throw new InputError('unknown-ending', `Cannot write a table as ${results}. End the name in .csv.`);
  checkNotInput(results, table);
  checkWritable(results);
}

export async function runBatch(table: string, flags: BatchFlags, segmentOptions: readonly Option[]): Promise<void> {
  const { jobs: rows, warnings } = readJobTable(table, segmentOptions);
  printWarnings(warnings);
  const places = placesOf(table, flags.output);
  checkResultsPath(places);
  const jobs = planOutputs(rows, places);
  const ledger = new Ledger(jobs, places);
  const { index, count } = flags.shard ?? { index: 1, count: 1 };
  const ours = jobs.filter((_, row) => row % count === index - 1);

  const tally = { done: 0, skipped: 0, failed: 0 };
  let writtenAtMs = -Infinity;
  for (const [position, job] of ours.entries()) {
    if (!flags.force && ledger.isFinished(job)) {
      tally.skipped++;
      continue;
    }
    const outcome = job.fault
      ? badInput(job.fault)
      : await ledger.record(job, () => runJob(job, dirname(table), flags.threads));
    tally[outcome.status]++;
    if (outcome.status === 'failed') {
      printError(`${table}, line ${job.line}: ${outcome.error}`);
      process.exitCode = outcome.isOurFault || process.exitCode === 1 ? 1 : 2;
    } else {
      printWarnings(outcome.report.warnings.map((warning) => `${job.name}: ${warning}`));
      const volume = Number(outcome.report.volumeMm3.toPrecision(6));
      if (!flags.json) printLine(`[${position + 1}/${ours.length}] ${job.name}: ${volume} mm³`);
    }
    if (performance.now() - writtenAtMs < RESULTS_INTERVAL_MS) continue;
    writtenAtMs = performance.now();
    try {
      writeResults(places.results, jobs, ledger);
    } catch (error) {
      // On Windows, looking at the table in a spreadsheet locks it. That must not end the night's work.
      if (!(error instanceof InputError)) throw error;
    }
  }

  writeResults(places.results, jobs, ledger);
  if (flags.json)
    printJson({ output: places.results, ...tally, jobs: ours.map((job) => resultOf(job, ledger)), warnings });
  else
    printLine(
      `Wrote ${places.results}: ${tally.done} done, ${tally.skipped} finished earlier, ${tally.failed} failed.`,
    );
}
