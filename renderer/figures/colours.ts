import { rampColours, type Rgb } from '../../src-core/mesh/colour-ramp';
import { formatNumber } from '../format';

export { DIVERGING, fromHex, RISING, toCss, type Rgb } from '../../src-core/mesh/colour-ramp';

export interface Legend {
  readonly title: string;
  /** From the top down. */
  readonly entries: readonly { readonly colour: Rgb; readonly text: string }[];
  readonly continuous: boolean;
}

export interface Colouring {
  readonly vertexColours: Uint8Array;
  readonly legend: Legend;
}

/** Spreads a ramp over the values from `low` to `high`. NaN is grey. */
export function colourByValue(
  title: string,
  values: ArrayLike<number>,
  [low, high]: readonly number[],
  ramp: readonly Rgb[],
): Colouring {
  const vertexColours = rampColours(values, [low, high], ramp);
  const last = ramp.length - 1;
  const entries = ramp.map((colour, stop) => ({ colour, text: formatNumber(low + ((high - low) * stop) / last, 2) }));
  return { vertexColours, legend: { title, entries: entries.reverse(), continuous: true } };
}

/** Each value is an index into `classes`. The legend names those that occur. */
export function colourByClass(title: string, values: ArrayLike<number>, classes: Legend['entries']): Colouring {
  const vertexColours = new Uint8Array(3 * values.length);
  const occurs = new Uint8Array(classes.length);
  for (let vertex = 0; vertex < values.length; vertex++) {
    const { colour } = classes[values[vertex]];
    for (let channel = 0; channel < 3; channel++) vertexColours[3 * vertex + channel] = colour[channel];
    occurs[values[vertex]] = 1;
  }
  return { vertexColours, legend: { title, entries: classes.filter((_, at) => occurs[at]), continuous: false } };
}
