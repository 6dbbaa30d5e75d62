import { bernstein } from './bernstein';
import { buildMatrix, identity, type Matrix } from './matrix';
import { transformPatch, type Patch } from './patch';

/** The matrices that take a curve's control points to those of its parts on [0, t] and [t, 1]. */
export function subdivisionMatrices(degree: number, t: number): [Matrix, Matrix] {
  return [
    buildMatrix(degree + 1, degree + 1, (row, column) => bernstein(row, t)[column] ?? 0),
    buildMatrix(degree + 1, degree + 1, (row, column) => bernstein(degree - row, t)[column - row] ?? 0),
  ];
}

/** Algorithm 5: the parts below and above u. */
export function subdivideU(patch: Patch, u: number): Patch[] {
  return subdivisionMatrices(patch.length - 1, u).map((part) => transformPatch(part, patch, identity(patch[0].length)));
}

/** Algorithm 6: the parts below and above v. */
export function subdivideV(patch: Patch, v: number): Patch[] {
  return subdivisionMatrices(patch[0].length - 1, v).map((part) => transformPatch(identity(patch.length), patch, part));
}

/** Algorithm 7: the four parts, as [below or above u][below or above v]. */
export function subdivideBoth(patch: Patch, u: number, v: number): Patch[][] {
  return subdivideU(patch, u).map((half) => subdivideV(half, v));
}
