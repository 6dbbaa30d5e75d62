import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app } from 'electron';

const MOST_BYTES = 2 ** 20;
/** A frame of a stack in one of our bundles or in Node: the function, then the file without its folders. */
const FRAME = /^ {4}at (?:([\w$.<>[\] ]+) \()?(?:.*[/\\]|node:)([\w.-]+(?:\.[cm]?js)?:\d+:\d+)\)?$/;

export const logFile = () => join(app.getPath('logs'), 'voxform.log');

/** `line` must hold nothing of the user's. A log that cannot be written stops nothing. */
export function log(line: string): void {
  try {
    const file = logFile();
    mkdirSync(dirname(file), { recursive: true });
    if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MOST_BYTES) renameSync(file, `${file}.old`);
    appendFileSync(file, `${new Date().toISOString()} ${line}\n`);
  } catch {
    // The line is lost.
  }
}

/** Logs where a fault happened, but not its message: file names and headers often hold a patient's name. */
export function logFault(stack: string): void {
  const kind = /^[A-Za-z]*Error\b/.exec(stack)?.[0] ?? 'Error';
  const frames = stack.split('\n').flatMap((line) => {
    const [, name = '', place] = FRAME.exec(line) ?? [];
    return place ? [`  at ${name} (${place})`] : [];
  });
  log([kind, ...frames].join('\n'));
}
