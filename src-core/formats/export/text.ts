const PIECE_LENGTH = 1 << 20;

/** Joins lines into pieces of about a megabyte, so that a large file is never one string and takes few writes. */
export function* linesToPieces(lines: Iterable<string>): Generator<string> {
  let piece = '';
  for (const line of lines) {
    piece += `${line}\n`;
    if (piece.length >= PIECE_LENGTH) {
      yield piece;
      piece = '';
    }
  }
  yield piece;
}

/** Nine significant digits bring back any float32 exactly. */
export const float32Text = (value: number): string => String(Number(value.toPrecision(9)));

export function pointText(points: ArrayLike<number>, index: number): string {
  return `${float32Text(points[3 * index])} ${float32Text(points[3 * index + 1])} ${float32Text(points[3 * index + 2])}`;
}

/** A double in full, with the decimal point and capital exponent that STEP and IGES demand of a real number. */
export function realText(value: number): string {
  const [mantissa, exponent] = String(value).split('e');
  return `${mantissa}${mantissa.includes('.') ? '' : '.'}${exponent ? `E${exponent}` : ''}`;
}

/** A name as one word, for formats that have no quoting. */
export const nameToWord = (name: string): string => name.replace(/[^\p{L}\p{M}\p{N}._-]+/gu, '_');

export const nameToAsciiWord = (name: string): string =>
  nameToWord(name.normalize('NFKD').replace(/\p{M}/gu, '')).replace(/[^!-~]/gu, '_');
