import type { InputFile } from '../files/input-file';
import { headerLines, numbersOf, splitField } from '../files/text-header';

export interface Section {
  /** In lower case, as are the keys, which also lose their spaces. */
  readonly name: string;
  /** The `{block}` of a `.vgi` that it lies in. */
  readonly block: string;
  readonly fields: Map<string, string>;
}

/** Reads `key = value` lines under `[section]` headings, in which all the scanners here keep their settings. */
export function sectionsOf(file: InputFile): Section[] {
  const sections: Section[] = [{ name: '', block: '', fields: new Map() }];
  for (const { text } of headerLines(file)) {
    const { block, fields } = sections[sections.length - 1];
    const [, name, opened] = /^(?:\[(.*)\]|\{(.*)\})$/.exec(text.toLowerCase()) ?? [];
    if (name || opened) sections.push({ name: name ?? '', block: opened ?? block, fields: new Map() });
    else fields.set(...splitField(text, '='));
  }
  return sections;
}

/** The value in the first of the sections that has the key. */
export const fieldIn = (sections: readonly Section[], key: string) =>
  sections.map(({ fields }) => fields.get(key)).find(Boolean);

export const numberIn = (sections: readonly Section[], key: string) => numbersOf(fieldIn(sections, key)).at(0) ?? NaN;

/** The sections of that name, and after them the others. */
export const namedFirst = (sections: readonly Section[], name: string) =>
  sections.toSorted((a, b) => Number(b.name === name) - Number(a.name === name));
