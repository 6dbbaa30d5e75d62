import { InvalidArgumentError, type Command } from 'commander';
import type { BatchFlags } from '../batch/run-batch';
import { parsePositiveCount } from '../values';

const EXAMPLE = `
The table has a column "scan", and a column for each flag of "voxform segment" or "voxform inspect" that it sets:

  scan,seed x,seed y,seed z,min radius,output
  scans/001,-54.7,73.2,-770.8,,surfaces/001.stl
  scans/002.nii.gz,12,-30.5,41,2,surfaces/002.step

Paths are relative to the table.`;

function parseShard(text: string): BatchFlags['shard'] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/8.');
}

export function register(program: Command): void {
  program
    .command('batch')
    .description('segment or inspect every scan of a table, and write a table of results')
    .argument('<jobs>', 'a CSV or TSV file with one scan a row')
    .option('-o, --output <file>', 'the table of results (default: JOBS-results.csv)')
    .option('--shard <i/n>', 'run only every Nth row, from the Ith; all shards share the results', parseShard)
    .option('--threads <n>', 'the most threads that a job may use', parsePositiveCount)
    .option('--force', 'run finished jobs again')
    .option('--json', 'print the results as JSON')
    .addHelpText('after', EXAMPLE)
    .action(async (jobs: string, flags: BatchFlags) => {
      const { labelOptions } = await import('../batch/label-columns');
      const { runBatch } = await import('../batch/run-batch');
      await runBatch(jobs, flags, [
        ...program.commands.find((command) => command.name() === 'inspect')!.options,
        ...labelOptions(),
      ]);
    });
}
