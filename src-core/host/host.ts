import { z } from 'zod';
import type { HostMessage } from './protocol/messages';
import { createServices, type Services } from './services/services';
import { Session, type SessionOptions } from './session';
import { unshare } from './unshare';
import { inWindowWords } from './window-wording';
import { failedWith, type Job, type Outcome } from './workers/job';
import type { Call } from './workers/worker-queue';

export interface HostOptions extends SessionOptions {
  send(message: HostMessage): void;
  /** Told the stack of each fault of ours. */
  onFault?(stack: string): void;
}

const windowMessage = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('request'),
    id: z.number(),
    name: z.string(),
    params: z.unknown().optional(),
    scan: z.string().optional(),
  }),
  z.object({ type: z.literal('cancel'), id: z.number() }),
]);

/** Answers one window. It holds the scans, and does all computing in worker threads. */
export class Host {
  private readonly session: Session;
  private readonly services: Services;
  private readonly open = new Map<number, AbortController>();
  private closed = false;

  constructor(private readonly options: HostOptions) {
    this.session = new Session(options);
    this.services = createServices(this.session);
  }

  /** Ignores what is not a message of the protocol. */
  receive(received: unknown): void {
    const { data: message } = windowMessage.safeParse(received);
    if (!message || this.closed) return;
    if (message.type === 'cancel') this.open.get(message.id)?.abort();
    else void this.answer(message.id, { name: message.name, params: message.params, scan: message.scan });
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const request of this.open.values()) request.abort();
    await this.session.close();
  }

  private send(message: HostMessage): void {
    if (!this.closed) this.options.send(message);
  }

  private async answer(id: number, job: Job): Promise<void> {
    const request = new AbortController();
    this.open.set(id, request);
    const outcome = await this.dispatch(job, {
      signal: request.signal,
      progress: (stage, fraction) => this.send({ type: 'progress', id, stage, fraction }),
    }).catch(failedWith);
    this.open.delete(id);
    if ('value' in outcome) return this.send({ type: 'result', id, value: unshare(outcome.value) });
    if (outcome.stack) this.options.onFault?.(outcome.stack);
    this.send({
      type: 'failure',
      id,
      failure: { ...outcome.failure, message: inWindowWords(outcome.failure.message) },
    });
  }

  private async dispatch(job: Job, call: Call): Promise<Outcome> {
    if (!Object.hasOwn(this.services, job.name)) return this.session.workers.run(job, call);
    return { value: await this.services[job.name as keyof Services](job.params as never, call) };
  }
}
