import { dirname } from 'node:path';
import { InputError } from '../../errors';
import type { Part } from './parts';

export const PLACEHOLDER = /\{(label|name)\}/g;
/** At four bytes a letter, this still leaves room within the 255 bytes of a file's name. */
const LONGEST_NAME = 60;

export const hasPlaceholder = (path: string): boolean => path.search(PLACEHOLDER) >= 0;

/** A name that is one file's name on every system. */
export function toFileName(name: string): string {
  const safe = name.replace(/[<>:"/\\|?*\p{Cc}\p{Bidi_Control}]|^\./gu, '_');
  return [...safe]
    .slice(0, LONGEST_NAME)
    .join('')
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)|^$/i, '$1_');
}

/** Each part with a label of its own: the one that it came with, or else its place from 1 or the next that is free. */
export function withLabels<Each extends Part>(parts: readonly Each[]): (Each & { label: string })[] {
  const taken = new Set(parts.map(({ label }) => label));
  return parts.map((part, at) => {
    if (part.label !== undefined && parts.findIndex(({ label }) => label === part.label) === at)
      return { ...part, label: part.label };
    let number = at + 1;
    while (taken.has(String(number))) number++;
    taken.add(String(number));
    return { ...part, label: String(number) };
  });
}

export function checkPlaceholders(path: string): void {
  if (!hasPlaceholder(dirname(path))) return;
  throw new InputError(
    'unwritable',
    `Cannot write ${path}: {label} and {name} can stand only in the file's own name. Move them there.`,
  );
}

/** The files that a path stands for: one of all parts, or with {label} or {name} in it one for each. */
export function filesOfParts<Each extends Part>(
  path: string,
  parts: readonly Each[],
): { path: string; parts: readonly Each[] }[] {
  if (!hasPlaceholder(path) || parts.length === 0) return [{ path, parts }];
  checkPlaceholders(path);
  const used = new Set<string>();
  return withLabels(parts).map((part) => {
    for (let copy = 1; ; copy++) {
      const name = `${toFileName(part.name)}${copy > 1 ? `-${copy}` : ''}`;
      const own = path.replace(PLACEHOLDER, (_, key) => (key === 'label' ? part.label : name));
      // Most disks tell neither letter cases nor Unicode forms apart.
      const key = own.normalize().toLowerCase();
      if (used.has(key)) continue;
      used.add(key);
      return { path: own, parts: [part] };
    }
  });
}
