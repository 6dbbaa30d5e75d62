import { smoothBox } from '../edges/smooth-box';
import { spacingOf } from '../volume/affine';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { BRICK_CELLS, BRICK_MARGIN, BRICK_MASK, Bricks } from './bricks';
import { clamp } from './statistics';
import { trilinear } from './cell-grid';

const SIDE = BRICK_CELLS + 3;
/** About 170 MB of smoothed values. */
const BRICKS_HELD = 1000;
/** In voxels squared: a scanner's usual blur with the voxel's own width, and then the cubic B-spline's. */
const BUILT_IN_VARIANCE = 1 / 3 + 1 / 3;
const MOST_ITERATIONS = 4;
/** A step below this share of the blur ends the search; what is then left is a tenth of it or less. */
const SETTLED = 0.05;

/**
 * Finds a step edge to a fraction of a voxel. Blur pulls the gradient's peak into a curved body by σ² times the mean
 * curvature, but leaves the zero of D = I_nn + ½(I_t1t1 + I_t2t2) = ½(I_nn + ΔI) in place. The rule holds where blur is
 * isotropic, so for a blur of covariance Σ it reads D = ½(wᵀHw + tr(ΣH) / s²), with Hessian H, normal m, s² = mᵀΣm and
 * w = Σm / s². Across a Gaussian edge s² D / I_n is the distance left to go, which makes the first step nearly exact.
 */
export class EdgeLocator {
  /** The height of a sharp step that would be as steep as the edge found last. */
  stepHeight = 0;
  private readonly bricks: Bricks<Float32Array>;
  private readonly spacing: Vec3;
  private readonly variance: Float64Array;
  private readonly across = new Float64Array(3);
  /** For each axis, four taps each of the B-spline's value, slope and curvature. */
  private readonly taps = new Float64Array(36);

  constructor(
    private readonly volume: Volume,
    sigmaMm: number,
  ) {
    this.spacing = spacingOf(volume.affine);
    this.variance = Float64Array.from(this.spacing, (side) => BUILT_IN_VARIANCE + (sigmaMm / side) ** 2);
    const smoothed = ([i, j, k]: Vec3) => smoothBox(volume, [i - 1, j - 1, k - 1], [SIDE, SIDE, SIDE], sigmaMm);
    this.bricks = new Bricks(volume.size, smoothed, BRICKS_HELD);
  }

  /** Millimetres along the unit normal to the edge, clamped to ±windowMm. */
  offsetMm(i: number, j: number, k: number, ni: number, nj: number, nk: number, windowMm: number): number {
    const { spacing, variance, across } = this;
    const mi = ni * spacing[0];
    const mj = nj * spacing[1];
    const mk = nk * spacing[2];
    const blur = variance[0] * mi * mi + variance[1] * mj * mj + variance[2] * mk * mk;
    across[0] = (variance[0] * mi) / blur;
    across[1] = (variance[1] * mj) / blur;
    across[2] = (variance[2] * mk) / blur;
    let offset = 0;
    let lastOffset = 0;
    let lastLeft = 0;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const left = this.distanceLeft(
        i + (offset * ni) / spacing[0],
        j + (offset * nj) / spacing[1],
        k + (offset * nk) / spacing[2],
        blur,
      );
      // The secant corrects for an edge that is sharper or softer than assumed.
      const rate = iteration ? clamp((lastLeft - left) / (offset - lastOffset), 0.2, 4) : 1;
      lastOffset = offset;
      lastLeft = left;
      offset = clamp(offset + left / rate, -windowMm, windowMm);
      if ((offset - lastOffset) ** 2 < SETTLED ** 2 * blur) break;
    }
    return offset;
  }

  /** The trilinear value of the smoothed scan. */
  valueAt(i: number, j: number, k: number): number {
    const { size } = this.volume;
    const x = clamp(i, 0, size[0] - 1) + BRICK_MARGIN;
    const y = clamp(j, 0, size[1] - 1) + BRICK_MARGIN;
    const z = clamp(k, 0, size[2] - 1) + BRICK_MARGIN;
    const corner = (x & BRICK_MASK) + 1 + SIDE * ((y & BRICK_MASK) + 1 + SIDE * ((z & BRICK_MASK) + 1));
    return trilinear(this.bricks.at(x, y, z), corner, SIDE, SIDE * SIDE, x - (x | 0), y - (y | 0), z - (z | 0));
  }

  private setTaps(axis: number, index: number): number {
    const position = clamp(index, -1, this.volume.size[axis]) + BRICK_MARGIN;
    const cell = position | 0;
    const t = position - cell;
    const s = 1 - t;
    const { taps } = this;
    const at = 12 * axis;
    taps[at] = (s * s * s) / 6;
    taps[at + 1] = 2 / 3 - t * t * (1 - t / 2);
    taps[at + 2] = 2 / 3 - s * s * (1 - s / 2);
    taps[at + 3] = (t * t * t) / 6;
    taps[at + 4] = (-s * s) / 2;
    taps[at + 5] = t * (1.5 * t - 2);
    taps[at + 6] = s * (2 - 1.5 * s);
    taps[at + 7] = (t * t) / 2;
    taps[at + 8] = s;
    taps[at + 9] = 3 * t - 2;
    taps[at + 10] = 3 * s - 2;
    taps[at + 11] = t;
    return cell;
  }

  /** s² D / I_n at a point, from the derivatives of the tricubic B-spline over the smoothed voxels. */
  private distanceLeft(i: number, j: number, k: number, blur: number): number {
    const x = this.setTaps(0, i);
    const y = this.setTaps(1, j);
    const z = this.setTaps(2, k);
    const brick = this.bricks.at(x, y, z);
    const { taps, variance, across } = this;
    const corner = (x & BRICK_MASK) + SIDE * ((y & BRICK_MASK) + SIDE * (z & BRICK_MASK));
    let gx = 0, gy = 0, gz = 0, xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0; // prettier-ignore
    for (let c = 0; c < 4; c++) {
      let flat = 0, dx = 0, dy = 0, dxx = 0, dyy = 0, dxy = 0; // prettier-ignore
      for (let b = 0; b < 4; b++) {
        const at = corner + SIDE * (b + SIDE * c);
        const p = brick[at], q = brick[at + 1], r = brick[at + 2], s = brick[at + 3]; // prettier-ignore
        const value = taps[0] * p + taps[1] * q + taps[2] * r + taps[3] * s;
        const rise = taps[4] * p + taps[5] * q + taps[6] * r + taps[7] * s;
        flat += taps[12 + b] * value;
        dx += taps[12 + b] * rise;
        dxx += taps[12 + b] * (taps[8] * p + taps[9] * q + taps[10] * r + taps[11] * s);
        dy += taps[16 + b] * value;
        dxy += taps[16 + b] * rise;
        dyy += taps[20 + b] * value;
      }
      gx += taps[24 + c] * dx;
      gy += taps[24 + c] * dy;
      xx += taps[24 + c] * dxx;
      yy += taps[24 + c] * dyy;
      xy += taps[24 + c] * dxy;
      gz += taps[28 + c] * flat;
      xz += taps[28 + c] * dx;
      yz += taps[28 + c] * dy;
      zz += taps[32 + c] * flat;
    }
    const u = across[0], v = across[1], w = across[2]; // prettier-ignore
    const normal = u * u * xx + v * v * yy + w * w * zz + 2 * (u * v * xy + u * w * xz + v * w * yz);
    const trace = variance[0] * xx + variance[1] * yy + variance[2] * zz;
    const slope = u * gx + v * gy + w * gz;
    this.stepHeight = Math.abs(slope) * Math.sqrt(2 * Math.PI * blur);
    return slope ? (blur * normal + trace) / (2 * slope) : 0;
  }
}
