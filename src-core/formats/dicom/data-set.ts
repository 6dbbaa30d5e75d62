// DICOM PS3.5, chapter 7. Only headers are parsed, so a series of any size is sorted without reading its pixels.

export interface Syntax {
  readonly isExplicit: boolean;
  readonly isLittle: boolean;
}

export interface Element {
  /** Empty where the file does not state it. */
  readonly vr: string;
  readonly offset: number;
  readonly length: number;
  /** Parsed when first asked for, or at once where the length is undefined, since nothing else finds the end. */
  items?: DataSet[];
}

export const UNDEFINED_LENGTH = 0xffffffff;
export const ITEM = 0xfffee000;
export const SEQUENCE_END = 0xfffee0dd;
const ITEM_END = 0xfffee00d;
const PIXEL_DATA = 0x7fe00010;
const LONG_VRS = new Set(['OB', 'OD', 'OF', 'OL', 'OV', 'OW', 'SQ', 'SV', 'UC', 'UN', 'UR', 'UT', 'UV']);
const IMPLICIT: Syntax = { isExplicit: false, isLittle: true };

/** Far deeper than any real object nests, and far from the end of the call stack. */
const DEEPEST = 40;

/** The bytes given end within an element. More of the file may mend that. */
export class RanOut extends Error {}
export class Malformed extends Error {}

const isLetter = (byte: number) => byte >= 65 && byte <= 90;
export const hasVr = (bytes: Buffer, at: number) => isLetter(bytes[at + 4]) && isLetter(bytes[at + 5]);

export function tagAt(bytes: Buffer, at: number, isLittle: boolean): number {
  return isLittle ? bytes.readUInt16LE(at) * 0x10000 + bytes.readUInt16LE(at + 2) : bytes.readUInt32BE(at);
}

/** An element with no letters for a type is implicit, whatever the file declares: writers mix the two. */
export function elementAt(bytes: Buffer, at: number, { isExplicit, isLittle }: Syntax): Element & { tag: number } {
  if (at + 8 > bytes.length) throw new RanOut();
  const tag = tagAt(bytes, at, isLittle);
  const vr = isExplicit && tag < ITEM && hasVr(bytes, at) ? String.fromCharCode(bytes[at + 4], bytes[at + 5]) : '';
  const offset = at + (LONG_VRS.has(vr) ? 12 : 8);
  if (offset > bytes.length) throw new RanOut();
  const width = vr === '' || LONG_VRS.has(vr) ? 4 : 2;
  const length = isLittle ? bytes.readUIntLE(offset - width, width) : bytes.readUIntBE(offset - width, width);
  return { tag, vr, offset, length };
}

export class DataSet {
  readonly elements = new Map<number, Element>();
  /** The offset of the byte after it. */
  readonly end: number;

  /** Parses from `start` up to `limit`, an item's end, or the header of the first element that `isLast` accepts. */
  constructor(
    readonly bytes: Buffer,
    readonly syntax: Syntax,
    start: number,
    limit: number,
    private readonly depth = 0,
    isLast?: (tag: number) => boolean,
  ) {
    if (depth > DEEPEST) throw new Malformed();
    let at = start;
    while (at < limit) {
      const { tag, ...element } = elementAt(bytes, at, syntax);
      if (tag === SEQUENCE_END && depth > 0) break;
      at = element.offset;
      if (tag === ITEM_END && depth > 0) break;
      if (element.length === UNDEFINED_LENGTH && !isLast?.(tag)) {
        const { items, end } = this.parseItems(element, Infinity, tag === PIXEL_DATA);
        this.elements.set(tag, { ...element, length: end - at, items });
        at = end;
        continue;
      }
      if (!this.elements.has(tag)) this.elements.set(tag, element);
      if (isLast?.(tag)) break;
      at += element.length;
      if (at > bytes.length) throw new RanOut();
    }
    this.end = at;
  }

  /** A sequence of unknown type is implicit and little-endian (PS3.5, 6.2.2), though some writers keep it explicit. */
  private parseItems({ vr, offset }: Element, limit: number, areFragments = false) {
    const syntax = vr === 'UN' ? { ...IMPLICIT, isExplicit: hasVr(this.bytes, offset + 8) } : this.syntax;
    const items: DataSet[] = [];
    let at = offset;
    while (at < limit) {
      const { tag, offset: start, length } = elementAt(this.bytes, at, syntax);
      at = start;
      if (tag === SEQUENCE_END) break;
      if (tag === ITEM_END) continue;
      if (tag !== ITEM) throw new Malformed();
      const end = length === UNDEFINED_LENGTH ? Infinity : start + length;
      const item = areFragments ? undefined : new DataSet(this.bytes, syntax, start, end, this.depth + 1);
      if (item) items.push(item);
      at = item && end === Infinity ? item.end : end;
    }
    return { items, end: at };
  }

  items(tag: number): DataSet[] {
    const element = this.elements.get(tag);
    return element ? (element.items ??= this.parseItems(element, element.offset + element.length).items) : [];
  }

  value(tag: number): Buffer | undefined {
    const element = this.elements.get(tag);
    return element && this.bytes.subarray(element.offset, element.offset + element.length);
  }

  text(tag: number): string {
    return (
      this.value(tag)
        ?.toString('latin1', 0, 2 ** 20)
        .replaceAll('\0', ' ')
        .trim() ?? ''
    );
  }

  /**
   * `usualVr` serves where the file states none. Decimal commas are accepted, and anything else that is not a number
   * makes the whole value absent.
   */
  numbers(tag: number, usualVr = 'DS'): number[] {
    const [bytes, stated] = [this.value(tag), this.elements.get(tag)?.vr];
    if (!bytes) return [];
    const binary = BINARY_VRS[stated && stated !== 'UN' ? stated : usualVr];
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const isLittle = this.syntax.isLittle || stated === 'UN';
    const values = binary
      ? Array.from({ length: Math.floor(bytes.length / binary[0]) }, (_, n) => view[binary[1]](n * binary[0], isLittle))
      : this.text(tag)
          .split('\\')
          .filter((part) => part.trim())
          .map((part) => Number(part.replace(',', '.')));
    return values.every(Number.isFinite) ? values : [];
  }

  number(tag: number, usualVr?: string): number | undefined {
    return this.numbers(tag, usualVr)[0];
  }

  /** One value of a long list of unsigned shorts, or none. */
  shortAt(tag: number, index: number): number[] {
    const bytes = this.value(tag);
    if (!bytes || 2 * index + 2 > bytes.length) return [];
    return [this.syntax.isLittle ? bytes.readUInt16LE(2 * index) : bytes.readUInt16BE(2 * index)];
  }
}

type Getter = 'getUint16' | 'getInt16' | 'getUint32' | 'getInt32' | 'getFloat32' | 'getFloat64';
const BINARY_VRS: Record<string, [width: number, getter: Getter] | undefined> = {
  US: [2, 'getUint16'],
  OW: [2, 'getUint16'],
  SS: [2, 'getInt16'],
  UL: [4, 'getUint32'],
  SL: [4, 'getInt32'],
  FL: [4, 'getFloat32'],
  FD: [8, 'getFloat64'],
};
