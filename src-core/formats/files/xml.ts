import { parseXml, XmlElement } from '@rgrove/parse-xml';

export type { XmlElement };

/** The root element, or undefined where the text is not well formed. No entity is ever expanded or fetched. */
export function xmlRoot(text: string): XmlElement | undefined {
  try {
    // Microscopes leave control characters in their notes.
    return parseXml(text.replace(/[^\P{Cc}\t\n\r]/gu, ' ').trim(), { ignoreUndefinedEntities: true }).root ?? undefined;
  } catch {
    return undefined;
  }
}

/** The elements directly within, all or those of one name in any namespace. */
export function childrenOf(parent: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = parent?.children.filter((child) => child instanceof XmlElement) ?? [];
  return name ? elements.filter((child) => child.name.replace(/^.*:/, '') === name) : elements;
}
