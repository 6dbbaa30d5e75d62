/**
 * Makes a value fit for Electron's ports, which refuse shared memory and copy the whole buffer behind a view: each
 * typed array that is shared, or is only a part of its buffer, is replaced by a copy.
 */
export function unshare(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (ArrayBuffer.isView(value)) {
    const standsAlone = value.buffer instanceof ArrayBuffer && value.byteLength === value.buffer.byteLength;
    return standsAlone ? value : (value as Uint8Array).slice();
  }
  if (Array.isArray(value)) return value.map(unshare);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, unshare(each)]));
}
