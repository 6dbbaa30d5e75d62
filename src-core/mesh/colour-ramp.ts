import type { Vec3 } from '../volume/vec3';

/** Red, green and blue from 0 to 255. */
export type Rgb = Vec3;

export function fromHex(hex: string): Rgb {
  const channel = (at: number) => parseInt(hex.slice(at, at + 2), 16);
  return [channel(1), channel(3), channel(5)];
}

export const toCss = ([red, green, blue]: Rgb): string => `rgb(${red} ${green} ${blue})`;

/** Both ramps stay apart for readers who confuse red and green. */
export const RISING = ['#33418f', '#2a9d9b', '#f4e35b'].map(fromHex);
export const DIVERGING = ['#3b76d9', '#e9e9e4', '#dd5138'].map(fromHex);
const NO_VALUE = fromHex('#5c626c');

/** Three bytes for each value, from a ramp that is spread from `low` to `high`. NaN is grey. */
export function rampColours(
  values: ArrayLike<number>,
  [low, high]: readonly number[],
  ramp: readonly Rgb[],
): Uint8Array {
  const vertexColours = new Uint8Array(3 * values.length);
  const last = ramp.length - 1;
  for (let vertex = 0; vertex < values.length; vertex++) {
    const place = last * Math.min(Math.max((values[vertex] - low) / (high - low || 1), 0), 1);
    const stop = Math.min(Math.floor(place), last - 1);
    for (let channel = 0; channel < 3; channel++) {
      vertexColours[3 * vertex + channel] = Number.isNaN(place)
        ? NO_VALUE[channel]
        : ramp[stop][channel] + (place - stop) * (ramp[stop + 1][channel] - ramp[stop][channel]);
    }
  }
  return vertexColours;
}
