import { cubicWeights } from '../../bezier/bicubic';
import { CORNER_SLOTS, INNER_SLOTS, SIDE_SLOTS } from '../layout';
import type { LinkedSurface } from './foot-point';

/** Seams are probed at this many even steps, ends included. */
export const SEAM_PROBES = 11;
const PARAMETERS = Array.from({ length: SEAM_PROBES }, (_, probe) => probe / (SEAM_PROBES - 1));
const [VALUES, SLOPES] = [0, 1].map((order) => cubicWeights(PARAMETERS, order));

/** The slots of the row of control points next to each side, in the side's direction. */
const BESIDE_SLOTS = CORNER_SLOTS.flatMap((_, side) => [
  SIDE_SLOTS[4 * ((side + 3) & 3) + 2],
  INNER_SLOTS[side],
  INNER_SLOTS[(side + 1) & 3],
  SIDE_SLOTS[4 * ((side + 1) & 3) + 1],
]);

/**
 * The angle between two patches along their common side. With the side's tangent T and the derivatives A and B into
 * the left and right patch, the normals are T x A and B x T. Lifting A by d along its normal turns the left patch about
 * T by d / a, where a is A's length across T; lifting T by d lifts the part (A·T / T·T) T of A without any turn.
 */
export class Seam {
  /** Station k along the side has its point on the side at 3k, the left one at 3k + 1 and the right one at 3k + 2. */
  readonly points = new Int32Array(12);
  /** After `probe`: the mean normal, and the angle's derivative by each point's motion along it. */
  readonly normal = new Float64Array(3);
  readonly slopes = new Float64Array(12);
  private readonly vectors = new Float64Array(9);

  constructor(private readonly surface: LinkedSurface) {}

  select(halfEdge: number): void {
    const { patches, opposite } = this.surface;
    const other = opposite[halfEdge];
    for (let k = 0; k < 4; k++) {
      this.points[3 * k] = patches[16 * (halfEdge >> 2) + SIDE_SLOTS[4 * (halfEdge & 3) + k]];
      this.points[3 * k + 1] = patches[16 * (halfEdge >> 2) + BESIDE_SLOTS[4 * (halfEdge & 3) + k]];
      this.points[3 * k + 2] = patches[16 * (other >> 2) + BESIDE_SLOTS[4 * (other & 3) + 3 - k]];
    }
  }

  /** The signed angle in radians. */
  probe(probe: number): number {
    const { points, vectors: w, normal, slopes } = this;
    const { pointsMm } = this.surface;
    for (let c = 0; c < 3; c++) {
      let along = 0;
      let left = 0;
      let right = 0;
      for (let k = 0; k < 4; k++) {
        const onSide = pointsMm[3 * points[3 * k] + c];
        along += SLOPES[4 * probe + k] * onSide;
        left += VALUES[4 * probe + k] * (pointsMm[3 * points[3 * k + 1] + c] - onSide);
        right += VALUES[4 * probe + k] * (pointsMm[3 * points[3 * k + 2] + c] - onSide);
      }
      w[c] = along;
      w[3 + c] = left;
      w[6 + c] = right;
    }
    const lx = w[1] * w[5] - w[2] * w[4];
    const ly = w[2] * w[3] - w[0] * w[5];
    const lz = w[0] * w[4] - w[1] * w[3];
    const rx = w[7] * w[2] - w[8] * w[1];
    const ry = w[8] * w[0] - w[6] * w[2];
    const rz = w[6] * w[1] - w[7] * w[0];
    const squared = w[0] * w[0] + w[1] * w[1] + w[2] * w[2] + 1e-100;
    const speed = Math.sqrt(squared);
    const perLeft = speed / (Math.sqrt(lx * lx + ly * ly + lz * lz) + 1e-3 * squared);
    const perRight = speed / (Math.sqrt(rx * rx + ry * ry + rz * rz) + 1e-3 * squared);
    const x = lx * perLeft + rx * perRight;
    const y = ly * perLeft + ry * perRight;
    const z = lz * perLeft + rz * perRight;
    const unit = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
    normal[0] = x * unit;
    normal[1] = y * unit;
    normal[2] = z * unit;
    const leftAlong = (w[0] * w[3] + w[1] * w[4] + w[2] * w[5]) * perLeft;
    const rightAlong = (w[0] * w[6] + w[1] * w[7] + w[2] * w[8]) * perRight;
    for (let k = 0; k < 4; k++) {
      const value = VALUES[4 * probe + k];
      slopes[3 * k] = value * (perLeft + perRight) + (SLOPES[4 * probe + k] * (leftAlong + rightAlong)) / squared;
      slopes[3 * k + 1] = -value * perLeft;
      slopes[3 * k + 2] = -value * perRight;
    }
    const sine = ((ly * rz - lz * ry) * w[0] + (lz * rx - lx * rz) * w[1] + (lx * ry - ly * rx) * w[2]) / speed;
    const cosine = lx * rx + ly * ry + lz * rz;
    // Nearly all angles are tiny, and there the tangent is the angle to a part in a thousand.
    return Math.abs(sine) < 0.05 * cosine ? sine / cosine : Math.atan2(sine, cosine);
  }

  largestAngle(halfEdge: number): number {
    this.select(halfEdge);
    let largest = 0;
    for (let probe = 0; probe < SEAM_PROBES; probe++) largest = Math.max(largest, Math.abs(this.probe(probe)));
    return largest;
  }
}
