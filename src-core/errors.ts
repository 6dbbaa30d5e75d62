/** A fault in the user's files or arguments. Its message names the file or value, the cause and the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}
