import { InputError } from '../../errors';

export interface DecodedText {
  readonly text: string;
  /** The bytes are no Unicode encoding and were read as Windows-1252, so letters beyond ASCII may be wrong. */
  readonly codePageAssumed: boolean;
}

const startsWith = (bytes: Uint8Array, ...mark: number[]) => mark.every((byte, at) => bytes[at] === byte);

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let at = 4; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    text += code <= 0x10ffff ? String.fromCodePoint(code) : '\uFFFD';
  }
  return text;
}

/** Without a byte-order mark, UTF-16 shows by the zero half of every digit and separator. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  const start = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  start.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) <= start.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decode(bytes: Uint8Array): DecodedText {
  const sure = (text: string) => ({ text, codePageAssumed: false });
  if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return sure(decodeUtf32(bytes, true));
  if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return sure(decodeUtf32(bytes, false));
  try {
    return sure(new TextDecoder(utf16Order(bytes) ?? 'utf-8', { fatal: true }).decode(bytes));
  } catch {
    // Streaming avoids a fast path of some Node versions that takes Windows-1252 for Latin-1.
    return { text: new TextDecoder('windows-1252').decode(bytes, { stream: true }), codePageAssumed: true };
  }
}

/** Text as editors and spreadsheets save it, with every line ended by \n. `name` is for messages. */
export function decodeText(bytes: Uint8Array, name: string): DecodedText {
  if (startsWith(bytes, 0x50, 0x4b, 3, 4) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
    throw new InputError('not-text', `${name} is a workbook or an archive, not text. Save the sheet as CSV.`);
  }
  const { text, codePageAssumed } = decode(bytes);
  if (text.includes('\0')) throw new InputError('not-text', `${name} is not a text file. Save the table as CSV.`);
  // DOS ended its files with Ctrl-Z, and joined files keep their byte-order marks.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return { text: body.replace(/\r+\n|\r/g, '\n').replaceAll('\uFEFF', ''), codePageAssumed };
}
