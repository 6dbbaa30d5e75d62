import type { ColourMap } from '../../src-core/host/protocol/project';
import { colourByValue, fromHex } from '../figures/colours';
import { paletteOf, type Palette } from '../views/slice/slice-image';

/** From the lowest value to the highest. A map that `fades` lets the scan below show where its own values are low. */
export const COLOUR_MAPS: Record<ColourMap, { name: string; ramp: string[]; fades: boolean }> = {
  hot: { name: 'Hot', ramp: ['#300000', '#c81400', '#ff8c00', '#ffe62e', '#ffffff'], fades: true },
  rainbow: { name: 'Rainbow', ramp: ['#2a1a8c', '#1f9bea', '#35d461', '#f5e02b', '#ed2a1c'], fades: true },
  green: { name: 'Green', ramp: ['#002a08', '#3dff6e'], fades: true },
  magenta: { name: 'Magenta', ramp: ['#2a0026', '#ff4df0'], fades: true },
  grey: { name: 'Grey', ramp: ['#000000', '#ffffff'], fades: false },
};

/** A fading map reaches its full opacity at this share of the window. */
const FADE_SHARE = 0.25;
const LEVELS = Array.from({ length: 256 }, (_, level) => level);

/** For the classes 1 to 255, which span the window. */
export function overlayPalette(map: ColourMap, opacity: number): Palette {
  const { ramp, fades } = COLOUR_MAPS[map];
  const colours = colourByValue('', LEVELS, [1, 255], ramp.map(fromHex)).vertexColours;
  return paletteOf((level) => [
    ...colours.subarray(3 * level, 3 * level + 3),
    255 * opacity * (fades ? Math.min((level - 1) / (254 * FADE_SHARE), 1) : 1),
  ]);
}
