import { oppositeHalfEdges } from '../../mesh/half-edges';
import { surfaceToQuads } from '../layout';
import type { BezierSurface } from '../types';

export interface LinkedSurface extends BezierSurface {
  /** For side s of patch p, at 4p + s, the side that runs back along it. */
  readonly opposite: Int32Array;
}

export function linked(surface: BezierSurface): LinkedSurface {
  const { corners, positionsMm } = surfaceToQuads(surface);
  return { ...surface, opposite: oppositeHalfEdges(corners, positionsMm.length / 3) };
}

/** A point of a surface. */
export interface Place {
  readonly patch: number;
  readonly u: number;
  readonly v: number;
}

/** The corner that a half-edge leaves. */
export function cornerPlace(halfEdge: number): Place {
  const side = halfEdge & 3;
  return { patch: halfEdge >> 2, u: Number(side === 1 || side === 2), v: side >> 1 };
}

/** Enough to cross some fifty patches, at a few steps each. */
const MOST_STEPS = 200;
/** Enough to go once round a corner. */
const MOST_IDLE_HOPS = 6;
/** An offset along the surface of this share of the distance adds half a percent to the distance. */
const SETTLED_SHARE = 0.1;
/** Where the distance is next to nothing, a walk ends within this share of the tolerance. */
const PRECISION_SHARE = 0.03;

const clampToUnit = (t: number) => (t < 0 ? 0 : t > 1 ? 1 : t);

/**
 * Finds the point of a surface nearest to a given point by Gauss-Newton steps from a start, across patches. The minimum
 * is local: the walk keeps to its own side of a thin wall, and the distance found is never less than the true one.
 */
export class FootPoint implements Place {
  patch = 0;
  u = 0.5;
  v = 0.5;
  distance = 0.5;
  /** The point, Su, Sv and, after a walk, the unit normal. */
  readonly frame = new Float64Array(12);

  private readonly precisionMm: number;

  constructor(
    private readonly surface: LinkedSurface,
    toleranceMm: number,
  ) {
    this.precisionMm = PRECISION_SHARE * toleranceMm;
  }

  moveTo(patch: number, u: number, v: number): void {
    const { pointsMm, patches } = this.surface;
    const { frame } = this;
    const s = 1 - u;
    const t = 1 - v;
    const b0 = t * t * t;
    const b1 = 3 * t * t * v;
    const b2 = 3 * t * v * v;
    const b3 = v * v * v;
    const d0 = -3 * t * t;
    const d1 = 3 * t * (t - 2 * v);
    const d2 = 3 * v * (2 * t - v);
    const d3 = 3 * v * v;
    for (let at = 0; at < 9; at++) frame[at] = 0;
    for (let i = 0, slot = 16 * patch; i < 4; i++, slot += 4) {
      const weight = i === 0 ? s * s * s : i === 1 ? 3 * s * s * u : i === 2 ? 3 * s * u * u : u * u * u;
      const slope = i === 0 ? -3 * s * s : i === 1 ? 3 * s * (s - 2 * u) : i === 2 ? 3 * u * (2 * s - u) : 3 * u * u;
      const at0 = 3 * patches[slot];
      const at1 = 3 * patches[slot + 1];
      const at2 = 3 * patches[slot + 2];
      const at3 = 3 * patches[slot + 3];
      for (let c = 0; c < 3; c++) {
        const p0 = pointsMm[at0 + c];
        const p1 = pointsMm[at1 + c];
        const p2 = pointsMm[at2 + c];
        const p3 = pointsMm[at3 + c];
        const onRow = b0 * p0 + b1 * p1 + b2 * p2 + b3 * p3;
        frame[c] += weight * onRow;
        frame[3 + c] += slope * onRow;
        frame[6 + c] += weight * (d0 * p0 + d1 * p1 + d2 * p2 + d3 * p3);
      }
    }
    this.patch = patch;
    this.u = u;
    this.v = v;
  }

  /** Walks towards point `index` of a flat x, y, z array, and returns the distance that is left. */
  walk(points: ArrayLike<number>, index: number, patch: number, u: number, v: number): number {
    const { frame } = this;
    let least = Infinity;
    let fromU = u;
    let fromV = v;
    let cameThrough = -1;
    let idleHops = 0;
    let halvings = 0;
    for (let step = 0; ; step++) {
      this.moveTo(patch, u, v);
      const x = points[3 * index] - frame[0];
      const y = points[3 * index + 1] - frame[1];
      const z = points[3 * index + 2] - frame[2];
      const squared = x * x + y * y + z * z;
      this.distance = Math.sqrt(squared);
      if (step === MOST_STEPS || halvings > 3) break;
      if (squared >= least && (u !== fromU || v !== fromV)) {
        const share = ++halvings > 3 ? 0 : 0.4;
        u = fromU + share * (u - fromU);
        v = fromV + share * (v - fromV);
        continue;
      }
      least = squared;
      halvings = 0;
      const uu = frame[3] * frame[3] + frame[4] * frame[4] + frame[5] * frame[5];
      const uv = frame[3] * frame[6] + frame[4] * frame[7] + frame[5] * frame[8];
      const vv = frame[6] * frame[6] + frame[7] * frame[7] + frame[8] * frame[8];
      const alongU = x * frame[3] + y * frame[4] + z * frame[5];
      const alongV = x * frame[6] + y * frame[7] + z * frame[8];
      const determinant = uu * vv - 0.999 * uv * uv + 1e-100;
      let du = (vv * alongU - uv * alongV) / determinant;
      let dv = (uu * alongV - uv * alongU) / determinant;
      const settled = Math.max(SETTLED_SHARE * SETTLED_SHARE * squared, this.precisionMm * this.precisionMm);
      if (!(du * alongU + dv * alongV > settled)) break;

      const leftByV = v === 0 && dv < 0 ? 0 : v === 1 && dv > 0 ? 2 : -1;
      const leftByU = u === 1 && du > 0 ? 1 : u === 0 && du < 0 ? 3 : -1;
      const side = leftByV >= 0 && leftByV !== cameThrough ? leftByV : leftByU !== cameThrough ? leftByU : -1;
      if (side >= 0 && idleHops++ < MOST_IDLE_HOPS) {
        const entered = this.surface.opposite[4 * patch + side];
        const t = side === 0 ? 1 - u : side === 1 ? 1 - v : side === 2 ? u : v;
        patch = entered >> 2;
        cameThrough = entered & 3;
        fromU = u = cameThrough === 0 ? t : cameThrough === 1 ? 1 : cameThrough === 2 ? 1 - t : 0;
        fromV = v = cameThrough === 0 ? 0 : cameThrough === 1 ? t : cameThrough === 2 ? 1 : 1 - t;
        continue;
      }
      if (leftByU >= 0 || leftByV >= 0) {
        // Both patches point over their common side, so the nearest point lies on it.
        const slideU = clampToUnit(u + alongU / (uu || 1)) - u;
        const slideV = clampToUnit(v + alongV / (vv || 1)) - v;
        du = leftByV >= 0 ? slideU : 0;
        dv = leftByU >= 0 && du === 0 ? slideV : 0;
        if (!(du * alongU + dv * alongV > settled)) break;
      }
      fromU = u;
      fromV = v;
      const reachU = du === 0 ? 1 : ((du > 0 ? 1 : 0) - u) / du;
      const reachV = dv === 0 ? 1 : ((dv > 0 ? 1 : 0) - v) / dv;
      const reach = Math.min(1, reachU, reachV);
      u = reach < 1 && reach === reachU ? Number(du > 0) : clampToUnit(u + reach * du);
      v = reach < 1 && reach === reachV ? Number(dv > 0) : clampToUnit(v + reach * dv);
      if (reach < 1e-6) least = Infinity;
      cameThrough = -1;
      idleHops = 0;
    }
    this.findNormal();
    return this.distance;
  }

  findNormal(): void {
    const { frame } = this;
    const nx = frame[4] * frame[8] - frame[5] * frame[7];
    const ny = frame[5] * frame[6] - frame[3] * frame[8];
    const nz = frame[3] * frame[7] - frame[4] * frame[6];
    const unit = 1 / (Math.sqrt(nx * nx + ny * ny + nz * nz) || 1);
    frame[9] = nx * unit;
    frame[10] = ny * unit;
    frame[11] = nz * unit;
  }

  /** The cosine between the normal here and a unit vector in a flat array. */
  facing(vectors: Float64Array, at: number): number {
    const { frame } = this;
    return frame[9] * vectors[at] + frame[10] * vectors[at + 1] + frame[11] * vectors[at + 2];
  }

  place(): Place {
    return { patch: this.patch, u: this.u, v: this.v };
  }
}
