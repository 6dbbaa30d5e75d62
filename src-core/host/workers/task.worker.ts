import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { InputError } from '../../errors';
import { cancellation } from '../protocol/messages';
import type { TaskContext } from '../tasks/context';
import { ANSWER_FLAG, CANCEL_FLAG, failedWith, valueOf, type Job, type Report, type WorkerSetup } from './job';

/** About as often as a progress bar is worth redrawing. */
const PROGRESS_INTERVAL_MS = 80;

type TaskFile = Record<string, ((params: unknown, context: TaskContext) => unknown) | undefined>;

const taskFiles = import.meta.glob<TaskFile>(['../tasks/*.ts', '!../tasks/context.ts']);
const { scan, stored, flags, answers }: WorkerSetup = workerData;
const report = (message: Report) => parentPort?.postMessage(message);
let reportedAt = 0;

/** Blocks this thread until another worker has done the job. */
function ask<Answer>(job: Job): Answer {
  Atomics.store(flags, ANSWER_FLAG, 0);
  report({ type: 'ask', job });
  Atomics.wait(flags, ANSWER_FLAG, 0);
  return valueOf(receiveMessageOnPort(answers)?.message) as Answer;
}

const context: TaskContext = {
  get scan() {
    if (!scan) throw new InputError('no-scan', 'No scan is open. Open one first.');
    return scan;
  },
  get volume() {
    return context.scan.volume;
  },
  stored,
  progress(stage, fraction) {
    if (Atomics.load(flags, CANCEL_FLAG)) throw cancellation();
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    report({ type: 'progress', stage, fraction });
  },
  surface: (surface) => ask({ name: 'evolution.patches', params: { surface } }),
  result: (surface) => ask({ name: 'evolution.result', params: { surface } }),
  region: (surface) => ask({ name: 'evolution.region', params: { surface } }),
  model: (surface) => ask({ name: 'evolution.model', params: { surface } }),
};

parentPort?.on('message', async ({ name, params }: Job) => {
  try {
    const [file, exported] = name.split('.');
    const task = (await taskFiles[`../tasks/${file}.ts`]?.())?.[exported];
    if (typeof task !== 'function') throw new InputError('unknown-request', `There is no request ${name}.`);
    report({ type: 'done', outcome: { value: await task(params, context) } });
  } catch (error) {
    report({ type: 'done', outcome: failedWith(error) });
  }
});
