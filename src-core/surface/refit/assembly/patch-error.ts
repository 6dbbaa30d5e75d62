// Says how far each patch is from what a refit must achieve.
import { Ints } from '../../../kernels/assembly/arrays';
import { worstShare } from './anchors';
import { fineJacobian } from './jacobian';
import { LEAST_EVENNESS, NARROW_PATIENCE, SEAM_LIMIT, WIDE_PATIENCE } from './limits';
import { shared } from './memory';
import { isOwn, opposite, origin, sideAfter, sideLength, target } from './mesh';
import { largestSeamAngle } from './seam';

export const failures = shared<Ints>('failures');

/** Where repairs keep failing the shape is not smooth, and each further failure widens the seams' limit this much. */
const SEAM_GIVE: f32 = 2.5;
/** Longer sides are wide. */
const WIDE: f32 = 4;
/** An outright fold counts like twice the allowed distance. */
const FOLD_COST: f32 = 12;
/** After this many failures a pinched patch may stay, so long as it crosses nothing. */
const FOLD_PATIENCE = 12;

/** The failures that all four corners have seen. */
export function failuresAt(patch: i32): i32 {
  let least = i32.MAX_VALUE;
  for (let side = 4 * patch; side < 4 * patch + 4; side++) least = min(least, failures[origin[side]]);
  return least;
}

/** Whether a side, and the patches on both hands of it, are so large that a kink there would be seen as one. */
export function isWide(halfEdge: i32): bool {
  const back = opposite[halfEdge];
  if (!isOwn(back >> 2)) return false;
  return min(sideLength(halfEdge), min(sideLength(sideAfter(halfEdge, 1)), sideLength(sideAfter(back, 1)))) > WIDE;
}

/** In radians. */
export function seamLimit(halfEdge: i32): f32 {
  let excess = max(failures[origin[halfEdge]], failures[target(halfEdge)]) - NARROW_PATIENCE;
  if (excess > 0 && isWide(halfEdge)) excess -= WIDE_PATIENCE - NARROW_PATIENCE;
  let limit = f32(SEAM_LIMIT);
  for (; excess > 0; excess--) limit *= SEAM_GIVE;
  return limit;
}

export function evenness(patch: i32): f32 {
  return fineJacobian.select(patch);
}

/** The fault of a patch that is too far from its anchors, or kinks against a neighbour. */
export function misfit(patch: i32): f32 {
  let worst = worstShare(patch);
  for (let side = 4 * patch; side < 4 * patch + 4; side++) worst = max(worst, largestSeamAngle(side) / seamLimit(side));
  return worst;
}

/** The fault of a patch that is close to folding. */
export function pinch(patch: i32): f32 {
  const fault = FOLD_COST * (f32(LEAST_EVENNESS) - evenness(patch)) + 1;
  return fault > 1 && failuresAt(patch) >= FOLD_PATIENCE ? 1 : fault;
}

/** Above 1 where a patch must be mended. */
export function fault(patch: i32): f32 {
  return max(misfit(patch), pinch(patch));
}
