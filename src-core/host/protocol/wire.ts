/**
 * A message as one WebSocket frame: the length of a JSON text as a 32-bit number, the text, then the bytes of its typed
 * arrays. In the text, a typed array or a number that JSON lacks is `{ $wire: [kind, …] }`.
 */
const ARRAYS = { Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array, Float32Array, Float64Array };
const LENGTH_BYTES = 4;

type Placeholder = [kind: 'number', text: string] | [kind: keyof typeof ARRAYS, offset: number, byteLength: number];

export function encodeMessage(message: unknown): Uint8Array<ArrayBuffer> {
  const pieces: Uint8Array[] = [];
  let bulkBytes = 0;
  const json = JSON.stringify(message, (_key, value: unknown) => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $wire: ['number', String(value)] };
    if (!ArrayBuffer.isView(value)) return value;
    const kind = Object.entries(ARRAYS).find(([, type]) => value instanceof type)?.[0];
    if (!kind) throw new TypeError(`A message cannot hold a ${value.constructor.name}.`);
    pieces.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    bulkBytes += value.byteLength;
    return { $wire: [kind, bulkBytes - value.byteLength, value.byteLength] };
  });
  const text = new TextEncoder().encode(json);
  const frame = new Uint8Array(LENGTH_BYTES + text.length + bulkBytes);
  new DataView(frame.buffer).setUint32(0, text.length, true);
  let at = LENGTH_BYTES;
  for (const piece of [text, ...pieces]) {
    frame.set(piece, at);
    at += piece.length;
  }
  return frame;
}

export function decodeMessage(frame: Uint8Array): unknown {
  const bulkStart = LENGTH_BYTES + new DataView(frame.buffer, frame.byteOffset, frame.length).getUint32(0, true);
  return JSON.parse(new TextDecoder().decode(frame.subarray(LENGTH_BYTES, bulkStart)), (_key, value) => {
    const placeholder: Placeholder | undefined = value?.$wire;
    if (!Array.isArray(placeholder)) return value;
    if (placeholder[0] === 'number') return Number(placeholder[1]);
    const [kind, offset, byteLength] = placeholder;
    const aligned = new Uint8Array(frame.subarray(bulkStart + offset, bulkStart + offset + byteLength));
    return new ARRAYS[kind](aligned.buffer);
  });
}
