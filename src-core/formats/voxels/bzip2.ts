// Unpacks bzip2 a block at a time: Huffman codes, zero runs, move-to-front, the Burrows-Wheeler transform, byte runs.
// The libraries do not stream within bounds. unbzip2-stream 1.4.3 took 1.3 GB and 8 s for 64 MiB of zeros, as in a mask,
// where this takes 0.1 GB and 0.6 s. seek-bzip 2.0.0 is a quarter faster on CT, but cannot pause between slices.
import { cutShort, damaged } from '../faults';
import type { InputFile } from '../files/input-file';
import { fileChunks } from './byte-reader';

const [STREAM_START, BLOCK_START, STREAM_END] = [0x425a68, 0x314159, 0x177245];
const LONGEST_CODE = 20;
const SYMBOLS_PER_SELECTOR = 50;

/** CRC-32 with the highest bit first, unlike zlib's. */
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

class Bits {
  private chunk: Uint8Array = new Uint8Array(0);
  private at = 0;
  private bits = 0;
  private count = 0;

  constructor(
    private readonly path: string,
    private readonly chunks: Iterator<Uint8Array>,
  ) {}

  /** Takes up to 24 bits. */
  take(length: number): number {
    for (; this.count < length; this.count += 8) {
      if (this.at === this.chunk.length) {
        const next = this.chunks.next();
        if (next.done) throw cutShort(this.path);
        [this.chunk, this.at] = [next.value, 0];
      }
      this.bits = (this.bits << 8) | this.chunk[this.at++];
    }
    this.count -= length;
    return (this.bits >>> this.count) & ((1 << length) - 1);
  }

  takeChecksum = () => (this.take(16) << 16) | this.take(16);
  skipToByte = () => this.take(this.count % 8);

  require(holds: boolean): void {
    if (!holds) throw damaged(this.path, 'its compressed data do not unpack');
  }
}

function moveToFront(list: Uint8Array, place: number): number {
  const value = list[place];
  list.copyWithin(1, 0, place)[0] = value;
  return value;
}

/** Reads the lengths of a canonical code, and returns what takes one symbol of it. */
function readCode(bits: Bits, symbolCount: number): () => number {
  let length = bits.take(5);
  const lengths = Array.from({ length: symbolCount }, () => {
    while (bits.take(1)) length += bits.take(1) ? -1 : 1;
    bits.require(length >= 1 && length <= LONGEST_CODE);
    return length;
  });
  const symbols = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]);
  const counts = new Int32Array(LONGEST_CODE + 1);
  for (const each of lengths) counts[each]++;
  return () => {
    for (let size = 1, code = 0, passed = 0; ; passed += counts[size], code -= counts[size++]) {
      bits.require(size <= LONGEST_CODE);
      code = 2 * code + bits.take(1);
      if (code < counts[size]) return symbols[passed + code];
    }
  };
}

/** The last column of the block's sorted rotations. */
function readLastColumn(bits: Bits, capacity: number): Uint8Array {
  const takeFlags = () => Array.from({ length: 16 }, (_, n) => n).filter(() => bits.take(1));
  const bytes = Uint8Array.from(takeFlags().flatMap((high) => takeFlags().map((low) => 16 * high + low)));
  const order = Uint8Array.from({ length: bits.take(3) }, (_, n) => n);
  const selectors = Array.from({ length: bits.take(15) }, () => {
    let place = 0;
    while (bits.take(1)) place++;
    bits.require(place < order.length);
    return moveToFront(order, place);
  });
  const codes = Array.from(order, () => readCode(bits, bytes.length + 2));
  const column = new Uint8Array(capacity);
  // Symbols 0 and 1 are the digits 1 and 2 of a run's length in base two, the lowest first.
  for (let n = 0, length = 0, weight = 1; ; n++) {
    bits.require(n < SYMBOLS_PER_SELECTOR * selectors.length);
    const symbol = codes[selectors[Math.floor(n / SYMBOLS_PER_SELECTOR)]]();
    if (symbol === bytes.length + 1) return column.subarray(0, length);
    const count = symbol < 2 ? weight * (symbol + 1) : 1;
    weight = symbol < 2 ? 2 * weight : 1;
    bits.require(length + count <= capacity);
    column.fill(symbol < 2 ? bytes[0] : moveToFront(bytes, symbol - 1), length, (length += count));
  }
}

function* readBlock(bits: Bits, capacity: number): Generator<Uint8Array> {
  const [checksum, isRandomised, firstRow] = [bits.takeChecksum(), bits.take(1), bits.take(24)];
  const column = readLastColumn(bits, capacity);
  bits.require(!isRandomised && firstRow < column.length);
  const starts = new Int32Array(257);
  for (const byte of column) starts[byte + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  const nextRow = new Int32Array(column.length);
  column.forEach((byte, row) => (nextRow[starts[byte]++] = row));

  let [piece, length, crc] = [new Uint8Array(capacity), 0, -1];
  // After four equal bytes comes the number of further copies.
  for (let n = 0, row = nextRow[firstRow], last = -1, run = 0; n < column.length; n++, row = nextRow[row]) {
    const [byte, copies] = run === 4 ? [last, column[row]] : [column[row], 1];
    run = run === 4 ? 0 : byte === last ? run + 1 : 1;
    last = byte;
    for (let copy = 0; copy < copies; copy++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ (piece[length++] = byte)];
    if (length + 255 <= capacity) continue;
    yield piece.subarray(0, length);
    [piece, length] = [new Uint8Array(capacity), 0];
  }
  bits.require(~crc === checksum);
  yield piece.subarray(0, length);
}

/** Parallel packers write several streams in a row. A further one is read only while `needed` bytes are not reached. */
export function* bzip2Chunks(file: InputFile, offset: number, needed: number): Generator<Uint8Array> {
  const bits = new Bits(file.path, fileChunks(file, offset));
  for (let done = 0; done < needed; bits.skipToByte()) {
    const [start, level] = [bits.take(24), bits.take(8) - 0x30];
    bits.require(start === STREAM_START && level >= 1 && level <= 9);
    for (let mark = bits.take(24); mark !== STREAM_END; mark = bits.take(24)) {
      bits.require(mark === BLOCK_START);
      bits.take(24);
      for (const piece of readBlock(bits, 100_000 * level)) {
        done += piece.length;
        yield piece;
      }
    }
    bits.take(24);
    bits.takeChecksum();
  }
}
