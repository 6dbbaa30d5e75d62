import { Ints, Vectors } from '../../../kernels/assembly/arrays';
import { cross, dot, normalize, subtract } from '../../../kernels/assembly/vectors';
import { addressOf, allocate, createBlock, shared } from './memory';
import { isOwn, opposite, patches, points } from './mesh';
import { blend, cubicSlopes, cubicValues, distance, TINY } from './lanes';

const originalPoints = shared<Vectors>('originalPoints');
const originalPatches = shared<Ints>('originalPatches');
const originalOpposite = shared<Ints>('originalOpposite');

/** Enough to cross some fifty patches, at a few steps each. */
const MOST_STEPS = 200;
/** Enough to go once round a corner. */
const MOST_IDLE_HOPS = 6;
/** An offset along the surface of this share of the distance adds half a percent to the distance. */
const SETTLED_SHARE: f32 = 0.1;
/** Nearer than `CLOSE`, a point is in no danger: its walk may end this far aside, and its distance is to the tangent plane. */
const CLOSE: f32 = 0.6;
const CLOSE_OFFSET: f32 = 0.2;

function clampToUnit(t: f32): f32 {
  return t > 0 ? (t < 1 ? t : 1) : 0;
}

/**
 * Finds the point of a surface nearest to a given point by Gauss-Newton steps from a start, across patches. The minimum
 * is local: the walk keeps to its own side of a thin wall, and the distance found is never less than the true one
 * unless it is well within the tolerance.
 */
@unmanaged
export class FootPoint {
  point: v128;
  alongU: v128;
  alongV: v128;
  /** Only after `walk` or `findNormal`. */
  normal: v128;
  patch: i32;
  u: f32;
  v: f32;
  distance: f32;
  points: Vectors;
  patches: Ints;
  /** For side s of patch p, at 4p + s, the side that runs back along it. */
  opposite: Ints;
  /** The net's four rows at v, and their derivatives. */
  rows: Vectors;

  @inline
  private controlPoint(slot: i32): v128 {
    return this.points[this.patches[slot]];
  }

  moveTo(patch: i32, u: f32, v: f32): void {
    const values = cubicValues(v);
    const slopes = cubicSlopes(v);
    const points = this.points;
    const rows = this.rows;
    let row = addressOf(this.patches, 16 * patch);
    let i = 0;
    // V8 keeps the weights out of a loop only if it is sure to run.
    do {
      const p0 = points[load<i32>(row)];
      const p1 = points[load<i32>(row, 4)];
      const p2 = points[load<i32>(row, 8)];
      const p3 = points[load<i32>(row, 12)];
      rows[i] = blend(values, p0, p1, p2, p3);
      rows[i + 4] = blend(slopes, p0, p1, p2, p3);
      row += 16;
    } while (++i < 4);
    const across = cubicValues(u);
    this.alongV = blend(across, rows[4], rows[5], rows[6], rows[7]);
    this.point = blend(across, rows[0], rows[1], rows[2], rows[3]);
    this.alongU = blend(cubicSlopes(u), rows[0], rows[1], rows[2], rows[3]);
    this.patch = patch;
    this.u = u;
    this.v = v;
  }

  findNormal(): void {
    this.normal = normalize(cross(this.alongU, this.alongV));
  }

  /** The longer of the straight distances between a patch's facing corners. */
  diagonalOf(patch: i32): f32 {
    const first = 16 * patch;
    return max(
      distance(this.controlPoint(first), this.controlPoint(first + 15)),
      distance(this.controlPoint(first + 3), this.controlPoint(first + 12)),
    );
  }

  /** A walk on the refit ends at the border of the thread's zone. */
  @inline
  private canLeave(halfEdge: i32): bool {
    return this.opposite !== opposite || isOwn(opposite[halfEdge] >> 2);
  }

  /** Walks towards a goal, and returns the distance that is left. */
  walk(goal: v128, patch: i32, u: f32, v: f32): f32 {
    let least: f32 = Infinity;
    let squared: f32;
    let fromU = u;
    let fromV = v;
    let cameThrough = -1;
    let idleHops = 0;
    let halvings = 0;
    for (let step = 0; ; step++) {
      this.moveTo(patch, u, v);
      const offset = subtract(goal, this.point);
      squared = dot(offset, offset);
      if (step === MOST_STEPS || halvings > 3) break;
      if (squared >= least && (u !== fromU || v !== fromV)) {
        const share: f32 = ++halvings > 3 ? 0 : 0.4;
        u = fromU + share * (u - fromU);
        v = fromV + share * (v - fromV);
        continue;
      }
      least = squared;
      halvings = 0;
      const uu = dot(this.alongU, this.alongU);
      const uv = dot(this.alongU, this.alongV);
      const vv = dot(this.alongV, this.alongV);
      const offsetU = dot(offset, this.alongU);
      const offsetV = dot(offset, this.alongV);
      const perDeterminant: f32 = 1 / (uu * vv - uv * uv * 0.999 + TINY);
      let du = (vv * offsetU - uv * offsetV) * perDeterminant;
      let dv = (uu * offsetV - uv * offsetU) * perDeterminant;
      const squaredAside = du * offsetU + dv * offsetV;
      if (squared < CLOSE * CLOSE && squaredAside < CLOSE_OFFSET * CLOSE_OFFSET) {
        squared = squared > squaredAside ? squared - squaredAside : 0;
        break;
      }
      const settled = SETTLED_SHARE * SETTLED_SHARE * squared;
      if (!(squaredAside > settled)) break;

      const leftByV = v === 0 && dv < 0 ? 0 : v === 1 && dv > 0 ? 2 : -1;
      const leftByU = u === 1 && du > 0 ? 1 : u === 0 && du < 0 ? 3 : -1;
      const side = leftByV >= 0 && leftByV !== cameThrough ? leftByV : leftByU !== cameThrough ? leftByU : -1;
      if (side >= 0 && this.canLeave(4 * patch + side) && idleHops++ < MOST_IDLE_HOPS) {
        const entered = this.opposite[4 * patch + side];
        const t: f32 = side === 0 ? 1 - u : side === 1 ? 1 - v : side === 2 ? u : v;
        patch = entered >> 2;
        cameThrough = entered & 3;
        fromU = u = cameThrough === 0 ? t : cameThrough === 1 ? 1 : cameThrough === 2 ? 1 - t : 0;
        fromV = v = cameThrough === 0 ? 0 : cameThrough === 1 ? t : cameThrough === 2 ? 1 : 1 - t;
        continue;
      }
      if (leftByU >= 0 || leftByV >= 0) {
        // Both patches point over their common side, so the nearest point lies on it.
        du = leftByV >= 0 ? clampToUnit(u + offsetU / (uu + TINY)) - u : 0;
        dv = leftByU >= 0 && du === 0 ? clampToUnit(v + offsetV / (vv + TINY)) - v : 0;
        if (!(du * offsetU + dv * offsetV > settled)) break;
      }
      fromU = u;
      fromV = v;
      cameThrough = -1;
      idleHops = 0;
      u += du;
      v += dv;
      if (u >= 0 && u <= 1 && v >= 0 && v <= 1) continue;
      // The step ends on the side that it meets first.
      const reachU: f32 = du === 0 ? 1 : (f32(du > 0) - fromU) / du;
      const reachV: f32 = dv === 0 ? 1 : (f32(dv > 0) - fromV) / dv;
      const reach = min(reachU, reachV);
      u = reach === reachU && du !== 0 ? f32(du > 0) : clampToUnit(fromU + reach * du);
      v = reach === reachV && dv !== 0 ? f32(dv > 0) : clampToUnit(fromV + reach * dv);
      if (reach < 1e-3) least = Infinity;
    }
    this.findNormal();
    return (this.distance = sqrt(squared));
  }
}

function footPointOn(points: Vectors, patches: Ints, opposite: Ints): FootPoint {
  const foot = changetype<FootPoint>(allocate(offsetof<FootPoint>()));
  foot.points = points;
  foot.patches = patches;
  foot.opposite = opposite;
  foot.rows = createBlock<v128>(8);
  return foot;
}

export const onRefit = footPointOn(points, patches, opposite);
export const onOriginal = footPointOn(originalPoints, originalPatches, originalOpposite);
