import type { Progress } from '../../progress';
import { cancellation, RequestError, type Failure, type HostMessage, type WindowMessage } from './messages';
import type { ParamsOf, RequestName, ResultOf } from './requests';

export interface RequestOptions {
  readonly signal?: AbortSignal;
  readonly progress?: Progress;
  /** The id of the open scan that a task works on, unless it is the first. */
  readonly scan?: string;
}

interface Pending {
  resolve(value: unknown): void;
  reject(error: RequestError): void;
  readonly progress?: Progress;
}

/** The window's end of the protocol. */
export class HostClient {
  private readonly pending = new Map<number, Pending>();
  private nextId = 1;
  private ended?: Failure;

  constructor(private readonly send: (message: WindowMessage) => void) {}

  request<Name extends RequestName>(
    name: Name,
    params: ParamsOf<Name>,
    { signal, progress, scan }: RequestOptions = {},
  ): Promise<ResultOf<Name>> {
    if (this.ended) return Promise.reject(new RequestError(this.ended));
    if (signal?.aborted) return Promise.reject(cancellation());
    const id = this.nextId++;
    const cancel = () => this.send({ type: 'cancel', id });
    signal?.addEventListener('abort', cancel);
    return new Promise<unknown>((resolve, reject) => {
      this.pending.set(id, { resolve, reject, progress });
      this.send({ type: 'request', id, name, params, scan });
    }).finally(() => {
      this.pending.delete(id);
      signal?.removeEventListener('abort', cancel);
    }) as Promise<ResultOf<Name>>;
  }

  receive(message: HostMessage): void {
    const pending = this.pending.get(message.id);
    if (message.type === 'progress') pending?.progress?.(message.stage, message.fraction);
    else if (message.type === 'result') pending?.resolve(message.value);
    else pending?.reject(new RequestError(message.failure));
  }

  /** Fails every open request and every later one. */
  end(failure: Failure): void {
    this.ended = failure;
    for (const { reject } of this.pending.values()) reject(new RequestError(failure));
  }
}
