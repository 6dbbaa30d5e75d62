/** Cloning drops an error's class, so a failure travels as plain data. */
export interface Failure {
  readonly code: string;
  readonly message: string;
}

export const CANCELLED = 'cancelled';
export const DISCONNECTED = 'disconnected';
export const WORKER_FAILED = 'worker-failed';
export const OUR_FAULT = 'fault';

/** Messages hold only what JSON can, any number, and typed arrays over memory that is not shared. */
export type WindowMessage =
  | {
      readonly type: 'request';
      readonly id: number;
      readonly name: string;
      readonly params: unknown;
      readonly scan?: string;
    }
  | { readonly type: 'cancel'; readonly id: number };

/** A request ends with exactly one result or failure. */
export type HostMessage =
  | { readonly type: 'progress'; readonly id: number; readonly stage: string; readonly fraction: number }
  | { readonly type: 'result'; readonly id: number; readonly value: unknown }
  | { readonly type: 'failure'; readonly id: number; readonly failure: Failure };

export class RequestError extends Error {
  override readonly name = 'RequestError';
  readonly code: string;

  constructor({ code, message }: Failure) {
    super(message);
    this.code = code;
  }
}

export const cancellation = () => new RequestError({ code: CANCELLED, message: 'Cancelled.' });
