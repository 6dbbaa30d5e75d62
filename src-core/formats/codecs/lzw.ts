const [CLEAR, END, FIRST_FREE, TABLE_SIZE] = [256, 257, 258, 4096];

/**
 * TIFF 6.0, section 13. Every string of the table already lies somewhere in the output, so an entry is only a start and
 * a length. Tells whether the data filled the target.
 */
export function unpackLzw(packed: Uint8Array, target: Uint8Array): boolean {
  const [starts, lengths] = [new Int32Array(TABLE_SIZE), new Int32Array(TABLE_SIZE)];
  let [to, free, width, bits, count, lastLength] = [0, FIRST_FREE, 9, 0, 0, 0];
  for (let from = 0; to < target.length;) {
    for (; count < width && from < packed.length; count += 8) bits = (bits << 8) | packed[from++];
    if (count < width) break;
    count -= width;
    const code = (bits >>> count) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      [free, width, lastLength] = [FIRST_FREE, 9, 0];
      continue;
    }
    if (lastLength > 0 && free < TABLE_SIZE) {
      starts[free] = to - lastLength;
      lengths[free++] = lastLength + 1;
      // TIFF widens its codes one entry early.
      if (free === (1 << width) - 1 && width < 12) width++;
    }
    if (code >= free) break;
    lastLength = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) target[to++] = code;
    else
      for (let at = starts[code], end = Math.min(to + lastLength, target.length); to < end;)
        target[to++] = target[at++];
  }
  return to === target.length;
}
