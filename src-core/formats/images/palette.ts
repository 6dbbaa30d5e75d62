import { luminance } from '../voxels/samples';

export interface Palette {
  readonly greys: readonly number[];
  readonly isColour: boolean;
}

export function paletteOf(count: number, colourAt: (index: number) => readonly number[]): Palette {
  const colours = Array.from({ length: count }, (_, index) => colourAt(index));
  return {
    greys: colours.map(([red, green, blue]) => Math.round(luminance(red, green, blue))),
    isColour: colours.some(([red, green, blue]) => red !== green || green !== blue),
  };
}
