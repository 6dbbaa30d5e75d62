import type { Progress } from '../progress';

/** File names and header text may hold control characters, which a terminal would obey. */
function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

const CLEAR_LINE = process.stderr.isTTY ? '\r\x1b[K' : '';

export function printLine(text: string): void {
  process.stderr.write(CLEAR_LINE);
  process.stdout.write(`${plain(text)}\n`);
}

export function printJson(document: unknown): void {
  printLine(JSON.stringify(document, null, 2));
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`${CLEAR_LINE}warning: ${plain(warning)}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`${CLEAR_LINE}error: ${plain(message)}\n`);
}

let shownProgress = '';

/** Rewrites one line of a terminal when it changes, and stays silent in a pipe or a log. */
export const showProgress: Progress = (stage, fraction) => {
  if (!process.stderr.isTTY) return;
  const line = `${plain(stage)} ${Math.round(100 * fraction)}%`;
  if (line !== shownProgress) process.stderr.write(CLEAR_LINE + line);
  shownProgress = line;
};
