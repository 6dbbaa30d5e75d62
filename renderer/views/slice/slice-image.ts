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

/** A loop that always reads one kind of array is compiled several times faster than one that meets them all. */
let scratch = new Float32Array();

/** Spreads the palette over the values from `low` to `high`. NaN is left transparent. */
export function colourSlice(
  { stored, slope, intercept }: SliceValues,
  width: number,
  [low, high]: readonly number[],
  palette: Palette,
): ImageData {
  const image = new ImageData(width, stored.length / width);
  if (scratch.length < stored.length) scratch = new Float32Array(stored.length);
  const values = scratch;
  values.set(stored);
  const pixels = new Uint32Array(image.data.buffer);
  const gain = (255 * slope) / (high - low);
  const offset = (255 * (intercept - low)) / (high - low) + 0.5;
  for (let at = 0; at < pixels.length; at++) {
    const level = gain * values[at] + offset;
    if (level > 0) pixels[at] = palette[level < 255 ? level | 0 : 255];
    else if (level <= 0) pixels[at] = palette[0];
  }
  return image;
}

/** A copy of an image, tinted wherever a class is not 0 with that class's translucent colour. */
export function withOverlay(below: ImageData, classes: ArrayLike<number>, palette: Palette): ImageData {
  const data = below.data.slice();
  const colours = new Uint8Array(palette.buffer);
  for (let at = 0; at < classes.length; at++) {
    if (!classes[at]) continue;
    const opacity = colours[4 * classes[at] + 3] / 255;
    for (let channel = 0; channel < 3; channel++) {
      data[4 * at + channel] += opacity * (colours[4 * classes[at] + channel] - data[4 * at + channel]);
    }
  }
  return new ImageData(data, below.width);
}
