import { statSync } from 'node:fs';
import { InputError } from '../errors';

/** Undefined where there is no such file, whatever the reason. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** Refuses an output that would replace the input, under any spelling or link. */
export function checkNotInput(outputPath: string, inputPath: string): void {
  const output = identityOf(outputPath);
  if (output !== undefined && output === identityOf(inputPath)) {
    throw new InputError('unwritable', `Cannot write ${outputPath}: it is the input itself. Choose another name.`);
  }
}
