/** The share of the way from the inner to the outer radius over which each end of the ramp is rounded. */
export const ROUNDING = 0.3;

/**
 * The weight b(ρ) of Gérot, Attali and Montanvert: 1 up to the inner radius, 0 from the outer one, and between them a
 * straight ramp with parabolic ends, which is C1. Their shape parameter t must be a share τ ≤ 1/2 of the ramp's length:
 * taken as a length, as printed, it makes b jump.
 */
export function blendWeight(rho: number, inner: number, outer: number): number {
  const s = (rho - inner) / (outer - inner);
  if (s <= 0) return 1;
  if (s >= 1) return 0;
  if (s < ROUNDING) return 1 - (s * s) / (2 * ROUNDING * (1 - ROUNDING));
  if (s > 1 - ROUNDING) return (1 - s) ** 2 / (2 * ROUNDING * (1 - ROUNDING));
  return 0.5 - (s - 0.5) / (1 - ROUNDING);
}
