import { formatNumber } from '../format';

/** Null stands for a straight direction. */
export function formatRadii(radiiMm: readonly (number | null)[]): string {
  return radiiMm.map((radius) => (radius === null ? '∞' : formatNumber(radius, 3))).join(', ');
}
