// Judges the spacing of slices from their depths: their rising distances along the normal, in millimetres.

export const stepsOf = (depths: readonly number[]) => depths.slice(1).map((depth, n) => depth - depths[n]);
export const medianOf = (values: readonly number[]) => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];

/** How far a slice may lie from its place on a grid: positions are often rounded, some to 0.1 mm. */
export const toleranceMm = (stepMm: number) => Math.min(0.1 * stepMm, Math.max(0.02 * stepMm, 0.1));

export function isEven(depths: readonly number[]): boolean {
  const step = (depths[depths.length - 1] - depths[0]) / (depths.length - 1);
  return depths.length < 3 || depths.every((depth, n) => Math.abs(depth - depths[0] - n * step) <= toleranceMm(step));
}

/** A resampled stack has at most this many planes for each slice, however close two slices lie. */
const MOST_PLANES = 16;

/**
 * The step for resampling: the smallest that is not a one-off. Where every slice then falls on a plane, they are all
 * kept exactly. Otherwise it is halved, though not below the pixel, so that interpolating blurs little.
 */
export function resamplingStep(depths: readonly number[], pixelMm: number): { stepMm: number; fitsSlices: boolean } {
  const steps = stepsOf(depths).sort((a, b) => a - b);
  const extent = depths[depths.length - 1] - depths[0];
  const isNear = (a: number, b: number) => Math.abs(a - b) <= 2 * toleranceMm(b);
  const least = steps.find((step, n) => isNear(steps[n + 1], step)) ?? steps[0];
  const alike = steps.filter((step) => isNear(step, least));
  const dividing = (step: number) => extent / Math.min(Math.round(extent / step), MOST_PLANES * depths.length);
  const stepMm = dividing(alike.reduce((sum, step) => sum + step) / alike.length);
  const offGrid = (depth: number) => Math.abs(depth - depths[0] - Math.round((depth - depths[0]) / stepMm) * stepMm);
  const fitsSlices = steps[0] > stepMm / 2 && depths.every((depth) => offGrid(depth) <= toleranceMm(stepMm));
  return { stepMm: fitsSlices ? stepMm : dividing(Math.max(stepMm / 2, Math.min(pixelMm, stepMm))), fitsSlices };
}

/** The steps that stand out from those around them, as when a slice is missing; a change of spacing does not. */
export function gapsAmong(steps: readonly number[]): number[] {
  const usual = medianOf(steps);
  const wide = [...steps.keys()].filter((n) => steps[n] > 1.5 * usual);
  const standsOut = (n: number) => steps[n] > 1.5 * Math.max(steps[n - 1] ?? 0, steps[n + 1] ?? 0);
  return wide.length <= steps.length / 4 ? wide : wide.filter(standsOut);
}
