import { Doubles, Ints } from '../../kernels/assembly/arrays';
import { level, travel } from './field';

/** Whether the region reaches a skin beyond any of some points along its normal. Moves the points a skin inward. */
export function findsOpening(p: Doubles, n: Doubles, skinMm: f64): bool {
  for (let at = 0; at < p.length; at += 3) {
    if (travel(p[at], p[at + 1], p[at + 2], n[at], n[at + 1], n[at + 2], skinMm, 1) == skinMm) return true;
    for (let c = at; c < at + 3; c++) p[c] -= skinMm * n[c];
  }
  return false;
}

/** The voxels of some runs that lie outside the region. It tries every other one, as on a chessboard, and counts it twice. */
export function countOutside(runs: Ints): i32 {
  let count = 0;
  for (let at = 0; at < runs.length; at += 4) {
    const j = runs[at + 2];
    const k = runs[at + 3];
    for (let i = runs[at] + ((runs[at] + j + k) & 1); i <= runs[at + 1]; i += 2) if (level(i, j, k) <= 0) count += 2;
  }
  return count;
}
