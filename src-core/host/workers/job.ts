import type { MessagePort } from 'node:worker_threads';
import { InputError } from '../../errors';
import type { Scan } from '../../formats/open-scan';
import type { Result } from '../project/result';
import { OUR_FAULT, RequestError, type Failure } from '../protocol/messages';

/** Indices into `WorkerSetup.flags`. */
export const CANCEL_FLAG = 0;
export const ANSWER_FLAG = 1;

export interface WorkerSetup {
  readonly scan: Scan | undefined;
  /** What the open project stores of the surfaces that this worker serves, by their ids. */
  readonly stored: ReadonlyMap<string, Result>;
  /** Shared, so that a busy or waiting worker can be reached without its event loop. */
  readonly flags: Int32Array;
  /** Carries the Outcome of the job that an `ask` report wants from another worker. */
  readonly answers: MessagePort;
}

export interface Job {
  readonly name: string;
  readonly params: unknown;
  /** The id of the scan that the task works on, unless that is the first. */
  readonly scan?: string;
}

export type Outcome = { readonly value: unknown } | { readonly failure: Failure; readonly stack?: string };

export type Report =
  | { readonly type: 'progress'; readonly stage: string; readonly fraction: number }
  | { readonly type: 'ask'; readonly job: Job }
  | { readonly type: 'done'; readonly outcome: Outcome };

/** Only a fault of ours carries a stack. */
export function failedWith(error: unknown): Outcome {
  if (error instanceof InputError || error instanceof RequestError) {
    return { failure: { code: error.code, message: error.message } };
  }
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return { failure: { code: OUR_FAULT, message: `Voxform has a fault; your work is intact. ${message}` }, stack };
}

export function valueOf(outcome: Outcome): unknown {
  if ('failure' in outcome) throw new RequestError(outcome.failure);
  return outcome.value;
}
