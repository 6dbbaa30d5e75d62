import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import type { Progress } from '../../progress';
import { cancellation, WORKER_FAILED } from '../protocol/messages';
import { ANSWER_FLAG, CANCEL_FLAG, failedWith, type Job, type Outcome, type Report, type WorkerSetup } from './job';

/** How long a cancelled task may take to stop by itself, and so keep its worker's caches and tidy its files. */
const CANCEL_GRACE_MS = 1500;

export interface Call {
  readonly signal: AbortSignal;
  readonly progress: Progress;
}

export interface QueueOptions extends Pick<WorkerSetup, 'scan' | 'stored'> {
  readonly workerFile: URL;
  /** Runs a job that this queue's task needs done by another. */
  delegate(job: Job, call: Call): Promise<Outcome>;
}

interface Ticket {
  readonly job: Job;
  readonly call: Call;
  settle(outcome: Outcome): void;
}

/** One worker thread and its queue. The thread starts on first use, and again after it has failed. */
export class WorkerQueue {
  private readonly waiting: Ticket[] = [];
  private running?: Ticket;
  private thread?: { worker: Worker; flags: Int32Array; answers: MessagePort };

  constructor(private readonly options: QueueOptions) {}

  run(job: Job, call: Call): Promise<Outcome> {
    if (call.signal.aborted) return Promise.resolve(failedWith(cancellation()));
    return new Promise((resolve) => {
      const cancel = () => this.cancel(ticket);
      const settle = (outcome: Outcome) => {
        call.signal.removeEventListener('abort', cancel);
        resolve(outcome);
      };
      const ticket = { job, call, settle };
      call.signal.addEventListener('abort', cancel);
      this.waiting.push(ticket);
      this.startNext();
    });
  }

  async close(): Promise<void> {
    for (const ticket of this.waiting.splice(0)) ticket.settle(failedWith(cancellation()));
    await this.endThread(failedWith(cancellation()));
  }

  private cancel(ticket: Ticket): void {
    if (ticket !== this.running) {
      this.waiting.splice(this.waiting.indexOf(ticket), 1);
      return ticket.settle(failedWith(cancellation()));
    }
    if (this.thread) Atomics.store(this.thread.flags, CANCEL_FLAG, 1);
    setTimeout(() => ticket === this.running && this.endThread(failedWith(cancellation())), CANCEL_GRACE_MS).unref();
  }

  private startNext(): void {
    if (this.running) return;
    this.running = this.waiting.shift();
    if (!this.running) return;
    this.thread ??= this.startThread();
    Atomics.store(this.thread.flags, CANCEL_FLAG, 0);
    this.thread.worker.postMessage(this.running.job);
  }

  private finish(outcome: Outcome): void {
    this.running?.settle(outcome);
    this.running = undefined;
    this.startNext();
  }

  private async endThread(outcome: Outcome): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    this.finish(outcome);
    thread?.answers.close();
    await thread?.worker.terminate();
  }

  private startThread() {
    const flags = new Int32Array(new SharedArrayBuffer(8));
    const { port1: answers, port2 } = new MessageChannel();
    const workerData: WorkerSetup = { scan: this.options.scan, stored: this.options.stored, flags, answers: port2 };
    const worker = new Worker(this.options.workerFile, { workerData, transferList: [port2] });
    const isCurrent = () => this.thread?.worker === worker;

    worker.on('message', async (report: Report) => {
      if (!isCurrent() || !this.running) return;
      if (report.type === 'done') return this.finish(report.outcome);
      if (report.type === 'progress') return this.running.call.progress(report.stage, report.fraction);
      answers.postMessage(await this.options.delegate(report.job, this.running.call));
      Atomics.store(flags, ANSWER_FLAG, 1);
      Atomics.notify(flags, ANSWER_FLAG);
    });
    const fail = (error?: Error) => {
      const cause = error ? ` (${error.message})` : '';
      const message = `A background worker stopped unexpectedly${cause}. Your work is intact; try again.`;
      if (isCurrent()) void this.endThread({ failure: { code: WORKER_FAILED, message }, stack: error?.stack });
    };
    worker.on('error', fail).on('exit', () => fail());
    return { worker, flags, answers };
  }
}
