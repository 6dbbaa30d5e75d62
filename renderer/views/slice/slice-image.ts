import type { SliceValues } from '../../../src-core/host/protocol/slices';

/** 256 colours, each the four bytes of an ImageData pixel. */
export type Palette = Uint32Array;

export function paletteOf(colourOf: (level: number) => readonly number[]): Palette {
  return new Uint32Array(
    Uint8ClampedArray.from(Array.from({ length: 256 }, (_, level) => colourOf(level)).flat()).buffer,
  );
}

export const GREYS = paletteOf((level) => [level, level, level, 255]);
export const INVERTED_GREYS = GREYS.toReversed();

/** Spreads the palette over the values from `low` to `high`. */
export function colourSlice(
  { stored, slope, intercept }: SliceValues,
  width: number,
  [low, high]: readonly number[],
  palette: Palette,
): ImageData {
  const image = new ImageData(width, stored.length / width);
  const pixels = new Uint32Array(image.data.buffer);
  const gain = (255 * slope) / (high - low);
  const offset = (255 * (intercept - low)) / (high - low) + 0.5;
  for (let at = 0; at < pixels.length; at++) {
    const level = gain * stored[at] + offset;
    pixels[at] = palette[level > 0 ? (level < 255 ? level | 0 : 255) : 0];
  }
  return image;
}

/** Lays a translucent image over an opaque one of the same size, in place. */
export function layOver({ data: below }: ImageData, { data: above }: ImageData): void {
  for (let at = 0; at < below.length; at += 4) {
    if (above[at + 3] === 0) continue;
    const opacity = above[at + 3] / 255;
    for (let channel = at; channel < at + 3; channel++) below[channel] += opacity * (above[channel] - below[channel]);
  }
}
