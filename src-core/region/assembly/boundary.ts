// Follows a line to the level's zero, and from there to the edge, the range's limit or the wall that it stands for.
import { clamp, lesser } from '../../kernels/assembly/vectors';
import {
  columns,
  edgeOffset,
  lastStepHeight,
  layers,
  rows,
  spacingI,
  spacingJ,
  spacingK,
  valueAt,
} from './edge-locator';
import { level } from './level-grid';

/** The millimetres along a line, which goes (di, dj, dk) voxels in each, to where it runs into a wall; or Infinity. */
declare function wallAhead(i: f64, j: f64, k: f64, di: f64, dj: f64, dk: f64, windowMm: f64): f64;

/** An edge starts to pull at this share of the region's contrast, clear of noise, and has its full say from the next. */
const FAINT_EDGE = 0.12;
const CLEAR_EDGE = 0.3;
/** The level's zero lies within this many voxels of a wall that it stands for. */
const WALL_REACH = 0.6;
/** A level that changes by less in half a voxel is too coarsely stored to place its zero, and one that changes by more may be clamped. */
const LEAST_RISE = 0.15;
const MOST_RISE = 2.5;

let voxelMm: f64;
let contrast: f64;
/** How far an edge may draw the boundary from the level's zero, in voxels. */
let edgeReach: f64;
/** NaN where no range is given. */
let rangeLow: f64;
let rangeHigh: f64;
let hasInnerWalls: bool;
/** Whether the level is a multiple of the way into the range, so that its zero is the range's limit. */
let isLevelExact: bool;
/** The change over the half voxel in which the last crossing lay. */
let rise: f64;

/** The levels and the values must be open already. */
export function openBoundary(
  voxelSizeMm: f64,
  regionContrast: f64,
  low: f64,
  high: f64,
  innerWalls: i32,
  exactLevel: bool,
  edgeReachVoxels: f64,
): void {
  edgeReach = edgeReachVoxels;
  isLevelExact = exactLevel;
  voxelMm = voxelSizeMm;
  contrast = regionContrast;
  rangeLow = low;
  rangeHigh = high;
  hasInnerWalls = innerWalls > 0;
}

/** The level at a point, or how far the intensity there lies within the range. */
function inside(ofRange: bool, i: f64, j: f64, k: f64): f64 {
  if (!ofRange) return level(i, j, k);
  const value = valueAt(i, j, k);
  return min(value - rangeLow, rangeHigh - value);
}

/** The first zero outward from a point inside, or inward from one outside; NaN if none is within reach. */
function crossing(ofRange: bool, i: f64, j: f64, k: f64, di: f64, dj: f64, dk: f64, reachMm: f64): f64 {
  let before = inline.always(inside(ofRange, i, j, k));
  const step = (f64(2 * i32(before > 0) - 1) * voxelMm) / 2;
  for (let gone = 0.0; abs(gone) < reachMm; gone += step) {
    const t = gone + step;
    const after = inline.always(inside(ofRange, i + t * di, j + t * dj, k + t * dk));
    if (after > 0 != before > 0) {
      const chord = (step * before) / (before - after);
      if (!isLevelExact) return gone + chord;
      rise = abs(after - before);
      // One more step of regula falsi, since the level is not linear along the line.
      const middle = inline.always(
        inside(ofRange, i + (gone + chord) * di, j + (gone + chord) * dj, k + (gone + chord) * dk),
      );
      const isShort = middle > 0 == before > 0;
      return (
        gone + chord + (select(step - chord, -chord, isShort) * middle) / (middle - select(after, before, isShort))
      );
    }
    before = after;
  }
  return NaN;
}

function isNearFace(index: f64, count: f64, spacing: f64, reachMm: f64): bool {
  return lesser(index + 0.5, count - 0.5 - index) * spacing <= reachMm;
}

/** See `RegionField.boundaryOffset`. */
export function boundaryOffset(i: f64, j: f64, k: f64, ni: f64, nj: f64, nk: f64, reachMm: f64): f64 {
  const di = ni / spacingI;
  const dj = nj / spacingJ;
  const dk = nk / spacingK;
  const zero = inline.always(crossing(false, i, j, k, di, dj, dk, reachMm));
  if (isNaN(zero)) return NaN;
  i += zero * di;
  j += zero * dj;
  k += zero * dk;
  // One voxel, as measured along the normal.
  const mi = ni * spacingI;
  const mj = nj * spacingJ;
  const mk = nk * spacingK;
  const windowMm = sqrt(mi * mi + mj * mj + mk * mk);
  const mayMeetWall =
    hasInnerWalls ||
    isNearFace(i, columns, spacingI, windowMm) ||
    isNearFace(j, rows, spacingJ, windowMm) ||
    isNearFace(k, layers, spacingK, windowMm);
  if (isLevelExact && !mayMeetWall && rise > LEAST_RISE && rise < MOST_RISE) return zero;
  const wall = mayMeetWall ? wallAhead(i, j, k, di, dj, dk, windowMm) : Infinity;
  const fallback = wall < WALL_REACH * windowMm ? wall : 0;
  if (!isNaN(rangeLow)) {
    const limit = inline.always(crossing(true, i, j, k, di, dj, dk, windowMm));
    return zero + min(isNaN(limit) ? fallback : limit, wall);
  }
  const edge = edgeOffset(i, j, k, ni, nj, nk, edgeReach * windowMm);
  const pull = clamp<f64>((lastStepHeight() / contrast - FAINT_EDGE) / (CLEAR_EDGE - FAINT_EDGE), 0, 1);
  return zero + min(fallback + pull * (edge - fallback), wall);
}
