import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../errors';
import { hasPlaceholder } from '../../formats/export/part-paths';
import { writeWhole } from '../../formats/write-whole';
import type { Job } from './job-table';
import type { Places } from './plan';
import { badInput, outcomeSchema, type Outcome } from './run-job';

const recordSchema = z.object({ scanStamp: z.string(), outputsStamp: z.string(), outcome: outcomeSchema });

const digest = (value: unknown) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

/** The path itself, or the files that there are for one with {label} or {name} in it. */
function filesMatching(path: string): string[] {
  if (!hasPlaceholder(path)) return [path];
  const pieces = basename(path)
    .split(/\{(?:label|name)\}/)
    .map((piece) => piece.replace(/\W/g, '\\$&'));
  const pattern = new RegExp(`^${pieces.join('.+')}$`);
  const names = existsSync(dirname(path)) ? readdirSync(dirname(path)) : [];
  return names
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(dirname(path), name));
}

/**
 * What has become of each job: one small file a job, written whole, and named by all that the row asks for. Shards on
 * many machines therefore need no lock, and a kill loses only the job that was running.
 */
export class Ledger {
  private readonly folder: string;
  private readonly tableFolder: string;
  /** The batch's own files, which may lie inside a scan's folder. */
  private readonly ours: Set<string>;

  constructor(jobs: readonly Job[], { table, results, resultsFolder }: Places) {
    this.folder = join(resultsFolder, '.jobs');
    this.tableFolder = dirname(table);
    const outputs = jobs
      .flatMap((job) => (job.fault ? [] : job.outputs))
      .map((path) => resolve(this.tableFolder, path));
    this.ours = new Set([...outputs, resolve(table), resolve(results)]);
    try {
      mkdirSync(this.folder, { recursive: true });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new InputError(
        'unwritable',
        `Cannot make the folder ${resultsFolder} (${code}). Choose another place with -o.`,
      );
    }
  }

  /** Undefined for a job that has not been run, or whose outputs have since changed or gone. */
  outcomeOf(job: Job): Outcome | undefined {
    if (job.fault) return badInput(job.fault);
    const record = this.read(job);
    return record?.outputsStamp === this.outputsStamp(job) ? record.outcome : undefined;
  }

  isFinished(job: Job): boolean {
    return this.outcomeOf(job)?.status === 'done' && this.read(job)?.scanStamp === this.scanStamp(job);
  }

  async record(job: Job, run: () => Promise<Outcome>): Promise<Outcome> {
    rmSync(this.fileOf(job), { force: true });
    const scanStamp = this.scanStamp(job);
    const outcome = await run();
    writeWhole(this.fileOf(job), JSON.stringify({ scanStamp, outputsStamp: this.outputsStamp(job), outcome }));
    return outcome;
  }

  private fileOf({ scan, flags, outputs }: Job): string {
    return join(this.folder, `${digest([scan, flags, outputs])}.json`);
  }

  /** A record that cannot be read counts as none, and its job is run again. */
  private read(job: Job) {
    try {
      return recordSchema.parse(JSON.parse(readFileSync(this.fileOf(job), 'utf8')));
    } catch {
      return undefined;
    }
  }

  private outputsStamp({ outputs }: Job): string {
    return digest(
      outputs.flatMap((path) => filesMatching(resolve(this.tableFolder, path))).map((path) => this.stampsOf(path)),
    );
  }

  /** A nominal, a label table or a scan to snap to is an input too: once it changes, the job is no longer finished. */
  private scanStamp({ scan, flags }: Job): string {
    const others = flags.flatMap((flag) => /^--(?:nominal|label-table|snap-to)=(.*)/s.exec(flag)?.[1] ?? []);
    return digest([scan, ...others].flatMap((path) => this.stampsOf(resolve(this.tableFolder, path))));
  }

  /** The size and time of a file, or of each file below a folder. Hidden files are drafts and records. */
  private stampsOf(path: string): string[] {
    try {
      const stats = statSync(path);
      if (!stats.isDirectory()) return [`${stats.size} ${Math.floor(stats.mtimeMs)}`];
      return readdirSync(path)
        .filter((name) => !name.startsWith('.') && !this.ours.has(join(path, name)))
        .sort()
        .flatMap((name) => this.stampsOf(join(path, name)));
    } catch {
      return [];
    }
  }
}
