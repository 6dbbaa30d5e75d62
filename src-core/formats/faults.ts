import { InputError } from '../errors';

export const grouped = (count: number) => count.toLocaleString('en-US');
export const rounded = (value: number) => String(Number(value.toPrecision(6)));
export const counted = (count: number, noun: string) => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Names the first few of many things. */
export function listed(items: readonly string[], most = 5): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${grouped(items.length - most)} more` : '');
}

/** Header text as a message may show it. */
export const printable = (text: string) => text.replace(/\p{C}/gu, '?');
export const quoted = (text: string) => `"${printable(text.slice(0, 60))}"`;

export const noOrientation = (path: string) =>
  `${path} states no orientation. Check left and right before you rely on them.`;

export function damaged(path: string, cause: string): InputError {
  return new InputError('damaged-file', `${path} is damaged: ${cause}. Copy or export it again.`);
}

export function cutShort(path: string, detail = 'it ends before its data do'): InputError {
  return new InputError('truncated-volume', `${path} is cut short: ${detail}. Copy or export it again.`);
}

export function unsupported(path: string, feature: string, remedy = 'Export it as NRRD or NIfTI'): InputError {
  return new InputError('unsupported-format', `${path} ${feature}, which Voxform does not read. ${remedy}.`);
}
