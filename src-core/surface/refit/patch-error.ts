import { nextHalfEdge } from '../../mesh/half-edges';
import type { Anchors } from './anchors';
import type { PatchMesh } from './patch-mesh';
import { Seam } from './seam';
import { PatchJacobian } from './patch-jacobian';

/** A little under the degree that is promised, since a seam is probed at points only. */
const SEAM_LIMIT = (0.9 * Math.PI) / 180;
/** Where repairs keep failing the shape is not smooth, and each further failure widens the seams' limit this much. */
const SEAM_GIVE = 2.5;
/** The failures that are borne first: few between small patches, and more between wide ones. */
export const NARROW_PATIENCE = 1;
export const WIDE_PATIENCE = 6;
/** Sides longer than this many tolerances are wide. A patch whose sides are all shorter than `TINY` gains nothing by a split. */
const WIDE = 4;
const TINY = 2;
/** A patch whose least area element is below this share of its mean is as good as folded. */
export const LEAST_EVENNESS = 0.08;
/** An outright fold then counts like twice the allowed distance. */
const FOLD_COST = 12;
/** After this many failures a pinched patch may stay, so long as it crosses nothing. */
const FOLD_PATIENCE = 12;
/** Faults count towards `excess` from here on, so that a repair also makes room below the limit. */
const EASY_FAULT = 0.8;

/** Says how far each patch is from what a refit must achieve. */
export class PatchError {
  /** By vertex: how often a repair beside it has failed. */
  readonly failures: Int32Array;
  private readonly seam: Seam;
  private readonly jacobian: PatchJacobian;

  constructor(
    private readonly mesh: PatchMesh,
    private readonly anchors: Anchors,
    private readonly toleranceMm: number,
  ) {
    this.seam = new Seam(mesh);
    this.jacobian = new PatchJacobian(mesh, 7);
    this.failures = new Int32Array(mesh.leaving.length);
  }

  /** The failures that all four corners have seen. */
  failuresAt(patch: number): number {
    let least = Infinity;
    for (let side = 4 * patch; side < 4 * patch + 4; side++)
      least = Math.min(least, this.failures[this.mesh.origin[side]]);
    return least;
  }

  /** Whether a side, and the patches on both hands of it, are so large that a kink there would be seen as one. */
  isWide(halfEdge: number): boolean {
    const sides = [halfEdge, nextHalfEdge(halfEdge), nextHalfEdge(this.mesh.opposite[halfEdge])];
    return sides.every((side) => this.mesh.sideLength(side) > WIDE * this.toleranceMm);
  }

  isTiny(patch: number): boolean {
    return [0, 1, 2, 3].every((side) => this.mesh.sideLength(4 * patch + side) < TINY * this.toleranceMm);
  }

  /** In radians. */
  seamLimit(halfEdge: number): number {
    const failures = Math.max(this.failures[this.mesh.origin[halfEdge]], this.failures[this.mesh.target(halfEdge)]);
    if (failures <= NARROW_PATIENCE) return SEAM_LIMIT;
    return SEAM_LIMIT * SEAM_GIVE ** Math.max(0, failures - (this.isWide(halfEdge) ? WIDE_PATIENCE : NARROW_PATIENCE));
  }

  evenness(patch: number): number {
    return this.jacobian.select(patch);
  }

  /** Above 1 where a patch is too far from its anchors, kinks against a neighbour or is close to folding. */
  fault(patch: number): number {
    let fault = 1 + FOLD_COST * (LEAST_EVENNESS - this.evenness(patch));
    if (fault > 1 && this.failuresAt(patch) >= FOLD_PATIENCE) fault = 1;
    for (let side = 4 * patch; side < 4 * patch + 4; side++) {
      fault = Math.max(fault, this.seam.largestAngle(side) / this.seamLimit(side));
    }
    return Math.max(fault, this.anchors.worstShare(patch));
  }

  /** The worst fault, and a sum over all faults that a repair should lessen. */
  assess(patches: readonly number[]): { worst: number; excess: number } {
    let [worst, excess] = [0, 0];
    for (const patch of patches) {
      const fault = this.fault(patch);
      worst = Math.max(worst, fault);
      if (fault > EASY_FAULT) excess += Math.log(fault / EASY_FAULT) ** 2;
    }
    return { worst, excess };
  }
}
