// Tests of a pixel, for `Workbench.pixels`.

export const isBright = (red, green, blue) => Math.min(red, green, blue) > 190;
export const isGrey = (red, green, blue) =>
  Math.max(red, green, blue) - Math.min(red, green, blue) < 12 && red > 90 && red < 170;
/** The first surface's colour, lit or shaded. */
export const isOrange = (red, green, blue) => red > 110 && red > 1.5 * green && green > 1.4 * blue;
export const isBlue = (red, green, blue) => blue > 110 && blue > 1.25 * green && green > 1.3 * red;
export const isTeal = (red, green, blue) => green > 110 && green > 1.5 * red && blue > 0.8 * green && blue < green;
export const isYellow = (red, green, blue) => red > 140 && green > 0.88 * red && green < red && blue < 0.55 * green;
