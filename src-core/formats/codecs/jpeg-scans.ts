// Huffman coding in ITU-T T.81, annexes C and F.2.2.
import { cutShort, damaged } from '../faults';
import { MARKER, segmentsOf } from './jpeg-markers';

/** For each run of 16 bits, 256 times the length of the code that starts it, plus its symbol. 0 where none does. */
export type HuffmanTable = Uint16Array;

export class BitReader {
  private bits = 0;
  private count = 0;
  /** Zero bits made up beyond the end of the data. Looking at them is harmless, and using them is not. */
  private madeUp = 0;

  constructor(
    private readonly path: string,
    private readonly bytes: Uint8Array,
    private at: number,
  ) {}

  private peek16(): number {
    while (this.count < 16) {
      let byte = this.at < this.bytes.length ? this.bytes[this.at] : 0xff;
      if (byte !== 0xff) this.at++;
      else if (this.bytes[this.at + 1] === 0) this.at += 2;
      else {
        byte = 0;
        this.madeUp += 8;
      }
      this.bits = (this.bits << 8) | byte;
      this.count += 8;
    }
    return (this.bits >>> (this.count - 16)) & 0xffff;
  }

  symbol(table: HuffmanTable): number {
    const entry = table[this.peek16()];
    if (entry === 0) throw damaged(this.path, 'its JPEG data do not decode');
    this.count -= entry >> 8;
    return entry & 0xff;
  }

  /** A signed number whose magnitude has `length` bits: EXTEND in figure F.12. */
  signed(length: number): number {
    if (length === 0) return 0;
    const value = this.peek16() >>> (16 - length);
    this.count -= length;
    return value >> (length - 1) ? value : value + 1 - (1 << length);
  }

  checkNotPastEnd(): void {
    if (this.madeUp > this.count) throw cutShort(this.path, 'its JPEG data end before the picture does');
  }

  restart(): void {
    this.checkNotPastEnd();
    while (this.bytes[this.at] === 0xff && this.bytes[this.at + 1] === 0xff) this.at++;
    const isMarker = this.bytes[this.at] === 0xff && (this.bytes[this.at + 1] & 0xf8) === 0xd0;
    if (!isMarker) throw damaged(this.path, 'its JPEG data lack a restart marker');
    this.at += 2;
    this.count = this.madeUp = 0;
  }
}

export interface JpegScan {
  readonly reader: BitReader;
  readonly components: readonly { id: number; dc: HuffmanTable; ac?: HuffmanTable }[];
  readonly predictor: number;
  readonly pointTransform: number;
  /** Pixels or blocks from one restart marker to the next, or 0. */
  readonly restartInterval: number;
  /** By their number, in zigzag order. */
  readonly quantisers: ReadonlyMap<number, number[]>;
}

function readHuffmanTables(body: Buffer, tables: Map<number, HuffmanTable>): void {
  for (let at = 0; at + 17 <= body.length;) {
    const table = new Uint16Array(2 ** 16);
    let [symbolAt, code] = [at + 17, 0];
    for (let length = 1; length <= 16; length++) {
      for (let n = 0; n < body[at + length]; n++) {
        table.fill((length << 8) | body[symbolAt++], code, (code += 1 << (16 - length)));
      }
    }
    tables.set(body[at], table);
    at = symbolAt;
  }
}

function readQuantisers(body: Buffer, quantisers: Map<number, number[]>): void {
  for (let at = 0; at < body.length;) {
    const width = body[at] >> 4 ? 2 : 1;
    if (at + 1 + 64 * width > body.length) return;
    quantisers.set(
      body[at] & 15,
      Array.from({ length: 64 }, (_, n) => body.readUIntBE(at + 1 + n * width, width)),
    );
    at += 1 + 64 * width;
  }
}

export function* scansOf(path: string, bytes: Buffer): Generator<JpegScan> {
  const [tables, quantisers] = [new Map<number, HuffmanTable>(), new Map<number, number[]>()];
  let restartInterval = 0;
  for (const { marker, body, end } of segmentsOf(path, bytes)) {
    if (marker === MARKER.huffmanTables) readHuffmanTables(body, tables);
    if (marker === MARKER.quantisationTables) readQuantisers(body, quantisers);
    if (marker === MARKER.restartInterval) restartInterval = (body[0] << 8) | body[1];
    if (marker !== MARKER.startOfScan) continue;
    const components = Array.from({ length: body[0] }, (_, n) => {
      const [id, selectors] = body.subarray(1 + 2 * n);
      const dc = tables.get(selectors >> 4);
      if (!dc) throw damaged(path, 'its JPEG data lack a Huffman table');
      return { id, dc, ac: tables.get(16 | (selectors & 15)) };
    });
    const [predictor, , approximation] = body.subarray(1 + 2 * components.length);
    const reader = new BitReader(path, bytes, end);
    yield { reader, components, predictor, pointTransform: approximation & 15, restartInterval, quantisers };
  }
}
