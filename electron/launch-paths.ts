import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The scans and projects on this process's command line. Linux desktops pass them as file URLs. */
export function launchPaths(): string[] {
  const operands = process.argv.slice(1).filter((argument) => !argument.startsWith('-'));
  // Run from a checkout, the first one names the application.
  return operands.slice(process.defaultApp ? 1 : 0).map((operand) => {
    try {
      return fileURLToPath(operand);
    } catch {
      return resolve(operand);
    }
  });
}
