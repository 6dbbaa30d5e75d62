/**
 * The run-length code of TIFF and of DICOM's RLE. Writes every `stride`th byte of `target`, from `start` until it is
 * full, and tells whether the data reached that far.
 */
export function unpackBits(packed: Uint8Array, target: Uint8Array, start = 0, stride = 1): boolean {
  let to = start;
  for (let from = 0; from + 1 < packed.length && to < target.length;) {
    const code = packed[from++];
    if (code < 128) {
      const end = Math.min(from + code + 1, packed.length);
      for (; from < end && to < target.length; to += stride) target[to] = packed[from++];
    } else if (code > 128) {
      const value = packed[from++];
      for (let n = code; n < 257 && to < target.length; n++, to += stride) target[to] = value;
    }
  }
  return to >= target.length;
}
