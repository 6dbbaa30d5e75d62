import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { isAddressSpaceLimited, SPARE_ADDRESSES } from '../address-space';
import { inspectOptions } from '../inspect-flags';
import type { Job } from './job-table';
import { surfacesArguments } from './label-columns';

const figures = <Key extends string>(...keys: Key[]) =>
  z.object(
    Object.fromEntries(keys.map((key) => [key, z.number().optional()])) as Record<Key, z.ZodOptional<z.ZodNumber>>,
  );
const defects = z.array(figures('diameterMm'));

/** The part of `segment --json` or `inspect --json` that the table of results shows. */
const report = z.object({
  volumeMm3: z.number(),
  areaMm2: z.number(),
  patches: z.number(),
  shells: z.number(),
  genus: z.number(),
  steps: z.number(),
  converged: z.boolean(),
  warnings: z.array(z.string()),
  spacingAssumed: z.boolean().optional(),
  thickness: figures('minMm', 'medianMm', 'maxMm', 'areaUnderLimitMm2').optional(),
  pores: figures('porosity', 'detectionLimitMm').extend({ list: defects, inclusions: defects }).optional(),
  gauges: z.array(figures('diameterMm', 'formMm')).optional(),
  gaugeRelations: z.array(figures('distanceMm', 'angleDegrees').extend({ between: z.array(z.number()) })).optional(),
  deviation: figures('minMm', 'maxMm', 'rmsMm', 'shareWithinTolerance').optional(),
});

export const outcomeSchema = z.discriminatedUnion('status', [
  z.object({ status: z.literal('done'), report }),
  z.object({ status: z.literal('failed'), error: z.string(), isOurFault: z.boolean() }),
]);
export type Outcome = z.infer<typeof outcomeSchema>;

const EXIT_BAD_INPUT = 2;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export const badInput = (error: string): Outcome => ({ status: 'failed', error, isOurFault: false });

function makeOutputFolders(job: Job, folder: string): void {
  for (const output of job.outputs) {
    try {
      mkdirSync(dirname(resolve(folder, output)), { recursive: true });
    } catch {
      // `segment` explains why it cannot write there.
    }
  }
}

/** Whether the row sets any flag of an inspection. */
const inspects = ({ flags }: Job): boolean =>
  inspectOptions().some(({ long }) => flags.some((flag) => flag.split('=')[0] === long));

/** Runs `voxform segment` or `inspect` in a process of its own, so that a scan that exhausts memory takes only its own row with it. */
export async function runJob(job: Job, folder: string, threads?: number): Promise<Outcome> {
  makeOutputFolders(job, folder);
  const command = [
    fileURLToPath(new URL('./voxform.js', import.meta.url)),
    ...(surfacesArguments(job) ?? [inspects(job) ? 'inspect' : 'segment', '--json', ...job.flags]),
  ];
  // These bound Node's helpers, and through `allowedThreads` our own workers.
  const pools = threads === undefined ? [] : [`--v8-pool-size=${threads}`];
  const checks = isAddressSpaceLimited() ? [SPARE_ADDRESSES] : [];
  const child = spawn(
    process.execPath,
    [...pools, ...checks, ...command, ...job.outputs.map((path) => `--output=${path}`), '--', job.scan],
    {
      cwd: folder,
      env: { ...process.env, ...(threads && { UV_THREADPOOL_SIZE: String(threads) }) },
      stdio: ['ignore', 'pipe', 'pipe'],
    },
  );
  const stopBoth = (signal: NodeJS.Signals) => {
    child.kill(signal);
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stopBoth);
  const [stdout, stderr, [status, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  for (const signal of STOP_SIGNALS) process.off(signal, stopBoth);

  if (status === 0) return { status: 'done', report: report.parse(JSON.parse(stdout)) };
  const message = /^error: (.*)/ms
    .exec(stderr)?.[1]
    .replace(/\nAdd --help.*/, '')
    .trim();
  if (message && status === EXIT_BAD_INPUT) return badInput(message);
  const error =
    message ?? `The job was ended by ${signal ?? `status ${status}`}. If memory ran out, crop or downsample the scan.`;
  return { status: 'failed', error, isOurFault: true };
}
