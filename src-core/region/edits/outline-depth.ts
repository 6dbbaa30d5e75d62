import { clamp } from '../statistics';
import { signedDistances } from '../level-set/signed-distances';

/** The signed distance, in pixels, from the outline of a picture's set pixels, which must keep off its rim. */
export function outlineDepth(pixels: Uint8Array, width: number, height: number): (x: number, y: number) => number {
  const depths = signedDistances([width, height, 1], [1, 1, 1], pixels);
  return (givenX, givenY) => {
    const [x, y] = [clamp(givenX, 0, width - 1.001), clamp(givenY, 0, height - 1.001)];
    const at = (x | 0) + width * (y | 0);
    const upper = depths[at] + (x % 1) * (depths[at + 1] - depths[at]);
    const lower = depths[at + width] + (x % 1) * (depths[at + width + 1] - depths[at + width]);
    const depth = upper + (y % 1) * (lower - upper) - Math.abs(givenX - x) - Math.abs(givenY - y);
    return Number.isNaN(depth) ? -Infinity : depth;
  };
}
