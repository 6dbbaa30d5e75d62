import { smoothBox } from '../edges/smooth-box';
import { spacingOf } from '../volume/affine';
import type { Volume } from '../volume/volume';
import { FieldKernels } from './field-kernels';

/** About 170 MB of smoothed values. */
const BRICKS_HELD = 1000;

/**
 * Finds a step edge to a fraction of a voxel. Blur pulls the gradient's peak into a curved body by σ² times the mean
 * curvature, but leaves the zero of D = I_nn + ½(I_t1t1 + I_t2t2) = ½(I_nn + ΔI) in place. The rule holds where blur is
 * isotropic, so for a blur of covariance Σ it reads D = ½(wᵀHw + tr(ΣH) / s²), with Hessian H, normal m, s² = mᵀΣm and
 * w = Σm / s². Across a Gaussian edge s² D / I_n is the distance left to go, which makes the first step nearly exact.
 */
export class EdgeLocator {
  /** Millimetres along the unit normal to the edge, clamped to ±windowMm. */
  readonly offsetMm: (i: number, j: number, k: number, ni: number, nj: number, nk: number, windowMm: number) => number;
  /** The trilinear value of the smoothed scan. */
  readonly valueAt: (i: number, j: number, k: number) => number;

  constructor(
    volume: Volume,
    sigmaMm: number,
    private readonly field = new FieldKernels(),
    bricksHeld = BRICKS_HELD,
  ) {
    field.valueSource = ({ origin, size }, target) => smoothBox(volume, origin, size, sigmaMm, target);
    field.kernels.openValues(...volume.size, ...spacingOf(volume.affine), sigmaMm, bricksHeld);
    this.offsetMm = field.kernels.edgeOffset;
    this.valueAt = field.kernels.valueAt;
  }

  /** The height of a sharp step that would be as steep as the edge found last. */
  get stepHeight(): number {
    return this.field.kernels.lastStepHeight();
  }
}
