import { distance } from '../../volume/vec3';
import { ALLOWANCE, DIRECTION, DISTANCE, FACING, FIELDS, U, WEIGHT, type Anchors } from './anchors';
import type { PatchError } from './patch-error';
import { LeastSquares } from './least-squares';
import type { PatchMesh } from './patch-mesh';
import { Seam, SEAM_PROBES } from './seam';
import { PatchJacobian } from './patch-jacobian';

/**
 * The energy's terms have no unit: distances count in allowances, angles in limits, and the nets' differences in patch
 * sizes. These weights stand beside 1 for all the anchors of a patch, and were tuned on phantoms and real scans.
 */
const WEIGHTS = { seam: 0.05, fairness: 2, regularity: 5, barrier: 30, damping: 10 };
const PRESSED_SEAM = 8;
/** Patches count as at least this many tolerances across, or fairness would shrink fine detail away. */
const LEAST_SIZE = 2.5;
/** The damping of larger patches eases more slowly: they slide off a tight curve in a small part of their size. */
const DAMPED_SIZE = 30;
/** Fairness evens out the parametrisation in full, and flattens the shape by only this share. */
const FLATTENING = 0.6;
/** The barrier acts on area elements below this share of their patch's mean. */
const BARRIER_EVENNESS = 0.4;
/** A residual that is this many times too large is aimed only part of the way, which keeps the steps nearly linear. */
const [DISTANCE_STRIDE, ANGLE_STRIDE] = [1.5, 4];
/** However far a seam's limit has widened, the fit goes on pressing towards this angle, in radians. */
const WIDEST_SEAM_AIM = 0.1;
/** No control point moves further in a step than this share of the sides at its corner. */
const LONGEST_MOTION = 0.25;
/** The next linearisation gains more than further iterations would. */
const SOLVER_ITERATIONS = 6;
const NEGLIGIBLE_BASIS = 0.002;
/** The net's slots, corner by corner. */
const SLOTS_BY_STAR = Int32Array.of(0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15);

/** More weight near the limit moves least squares towards the least largest error. */
const emphasis = (share: number) => 1 + 3 * Math.min(share, 1.3) ** 2;

/** Moves control points so as to lessen the anchors' distances and the seams' angles, while keeping the nets fair. */
export class Fitter {
  /** By vertex: how often the patches beside it have folded or crossed, which makes them stiffer. */
  readonly stiffness: Int32Array;
  /** By vertex: 1 where its seams have resisted, and count `PRESSED_SEAM` times as much. */
  readonly pressed: Int32Array;
  private readonly problem = new LeastSquares();
  /** Each control point's number in the problem, or -1 while it stays put. */
  private readonly unknown: Int32Array;
  private readonly seam: Seam;
  private readonly jacobian: PatchJacobian;
  private readonly fineJacobian: PatchJacobian;
  private readonly leastSizeSquared: number;
  private readonly basis = new Float64Array(8);
  private readonly sum = new Float64Array(3);

  constructor(
    private readonly mesh: PatchMesh,
    private readonly anchors: Anchors,
    private readonly errors: PatchError,
    private readonly toleranceMm: number,
  ) {
    this.stiffness = new Int32Array(mesh.leaving.length);
    this.pressed = new Int32Array(mesh.leaving.length);
    this.unknown = new Int32Array(mesh.pointsMm.length / 3).fill(-1);
    this.seam = new Seam(mesh);
    this.jacobian = new PatchJacobian(mesh, 4);
    this.fineJacobian = new PatchJacobian(mesh, 7);
    this.leastSizeSquared = (LEAST_SIZE * toleranceMm) ** 2;
  }

  /** Distances count along the normal only, which leaves the patches free to slide to where they are needed. */
  private addAnchors(patch: number): void {
    const { problem, unknown, basis } = this;
    const { fields, first, next } = this.anchors;
    const { patches } = this.mesh;
    const slack = Math.max(1, this.anchors.worstShare(patch) / DISTANCE_STRIDE);
    let count = 0;
    for (let anchor = first[patch]; anchor >= 0; anchor = next[anchor]) count++;
    for (let anchor = first[patch]; anchor >= 0; anchor = next[anchor]) {
      const at = FIELDS * anchor;
      for (let axis = 0; axis < 2; axis++) {
        const t = fields[at + U + axis];
        const s = 1 - t;
        basis[4 * axis] = s * s * s;
        basis[4 * axis + 1] = 3 * s * s * t;
        basis[4 * axis + 2] = 3 * s * t * t;
        basis[4 * axis + 3] = t * t * t;
      }
      for (let index = 0; index < 16; index++) {
        const slot = SLOTS_BY_STAR[index];
        const factor = basis[slot >> 2] * basis[4 + (slot & 3)];
        if (factor > NEGLIGIBLE_BASIS) problem.term(unknown[patches[16 * patch + slot]], factor);
      }
      const allowed = slack * fields[at + ALLOWANCE];
      const gap = fields[at + DISTANCE];
      // An anchor from the far side of a thin wall would pull this side through it, so it counts only once it is too far.
      const pull = fields[at + WEIGHT] - (fields[at + FACING] < 0 ? 0.98 : 0);
      const weight = (pull * emphasis(gap / allowed)) / (allowed * allowed * Math.max(count, 16));
      problem.along(fields[at + DIRECTION], fields[at + DIRECTION + 1], fields[at + DIRECTION + 2], gap, weight);
    }
  }

  /** Adds factor times a control point to `sum`, and to the next residual. */
  private addTerm(point: number, factor: number): void {
    for (let axis = 0; axis < 3; axis++) this.sum[axis] += factor * this.mesh.pointsMm[3 * point + axis];
    this.problem.term(this.unknown[point], factor);
  }

  private endTerms(weight: number, size: number): void {
    const { sum } = this;
    this.problem.everyWay(sum[0], sum[1], sum[2], weight / (size * size + this.leastSizeSquared));
    sum[0] = sum[1] = sum[2] = 0;
  }

  /** The second differences of the net's rows and columns. `jacobian` must have the patch selected. */
  private addFairness(patch: number): void {
    const { mesh, sum } = this;
    const { normals } = this.jacobian;
    let stiffness = 0;
    for (let side = 4 * patch; side < 4 * patch + 4; side++) stiffness += this.stiffness[mesh.origin[side]];
    const weight = WEIGHTS.fairness * (1 + Math.min(10, stiffness / 2));
    for (let direction = 0; direction < 2; direction++) {
      const size = (mesh.sideLength(4 * patch + direction) + mesh.sideLength(4 * patch + direction + 2)) / 2;
      const along = direction ? 1 : 4;
      for (let index = 0; index < 8; index++) {
        const middle = (index >> 1) * (5 - along) + (1 + (index & 1)) * along;
        for (let k = -1; k <= 1; k++) this.addTerm(mesh.patches[16 * patch + middle + k * along], k === 0 ? -2 : 1);
        const height =
          sum[0] * normals[3 * middle] + sum[1] * normals[3 * middle + 1] + sum[2] * normals[3 * middle + 2];
        for (let axis = 0; axis < 3; axis++) sum[axis] -= (1 - FLATTENING) * height * normals[3 * middle + axis];
        this.endTerms(weight, size);
      }
    }
  }

  /** The area element n · (Su x Sv) is linear in Su and in Sv. Each of them is asked for half of what it lacks. */
  private addBarrier(patch: number, jacobian: PatchJacobian, weight: number): void {
    const { problem, unknown } = this;
    const { values, slopes, normals: n } = jacobian;
    for (let node = 0, at = 0; node < jacobian.evenness.length; node++, at += 3) {
      const lack = BARRIER_EVENNESS - jacobian.evenness[node];
      for (let direction = 0; lack > 0 && direction < 2; direction++) {
        const other = direction ? jacobian.alongU : jacobian.alongV;
        const x = other[at + 1] * n[at + 2] - other[at + 2] * n[at + 1];
        const y = other[at + 2] * n[at] - other[at] * n[at + 2];
        const z = other[at] * n[at + 1] - other[at + 1] * n[at];
        const size = Math.sqrt(x * x + y * y + z * z) + 1e-100;
        for (let index = 0; index < 16; index++) {
          const slot = SLOTS_BY_STAR[index];
          const i = 4 * Math.floor(node / jacobian.side) + (slot >> 2);
          const j = 4 * (node % jacobian.side) + (slot & 3);
          const factor = direction ? -values[i] * slopes[j] : slopes[i] * values[j];
          if (factor !== 0)
            problem.term(unknown[this.mesh.patches[16 * patch + slot]], (factor * size) / jacobian.meanArea);
        }
        problem.along(x / size, y / size, z / size, -lack / 2, weight * Math.min(1, lack / BARRIER_EVENNESS) ** 2);
      }
    }
  }

  private addPatch(patch: number): void {
    this.addAnchors(patch);
    this.jacobian.select(patch);
    this.addFairness(patch);
    if (this.errors.failuresAt(patch) === 0) return this.addBarrier(patch, this.jacobian, WEIGHTS.barrier);
    this.fineJacobian.select(patch);
    this.addBarrier(patch, this.fineJacobian, 2 * WEIGHTS.barrier);
  }

  private addSeam(halfEdge: number): void {
    const { seam, problem, unknown } = this;
    const { points, slopes, normal } = seam;
    seam.select(halfEdge);
    const pressure = this.pressed[points[0]] || this.pressed[points[9]] ? PRESSED_SEAM : 1;
    // Every other probe will do, until a kink between them has made a repair fail.
    const stride = this.errors.failures[points[0]] || this.errors.failures[points[9]] ? 1 : 2;
    let limit = Math.min(WIDEST_SEAM_AIM, this.errors.seamLimit(halfEdge));
    for (let probe = 0; probe < SEAM_PROBES; probe += stride)
      limit = Math.max(limit, Math.abs(seam.probe(probe)) / ANGLE_STRIDE);
    for (let probe = 0; probe < SEAM_PROBES; probe += stride) {
      const angle = seam.probe(probe);
      for (let at = 0; at < 12; at++) if (slopes[at] !== 0) problem.term(unknown[points[at]], slopes[at]);
      const weight = (WEIGHTS.seam * pressure * emphasis(Math.abs(angle) / limit)) / (limit * limit);
      problem.along(normal[0], normal[1], normal[2], angle, weight);
    }
  }

  /**
   * Between regular stars of valences m and n, the derivatives across a side and along it obey A + B = c T, where c runs
   * linearly from 2 cos(2 pi / m) to -2 cos(2 pi / n). A weak pull towards that spreads the corners' angles evenly.
   * `seam` must have the side selected.
   */
  private addRegularity(halfEdge: number): void {
    const { mesh } = this;
    const { points } = this.seam;
    const atStart = 2 * Math.cos((2 * Math.PI) / mesh.valence(mesh.origin[halfEdge]));
    const atEnd = -2 * Math.cos((2 * Math.PI) / mesh.valence(mesh.target(halfEdge)));
    const size = (mesh.sideLength(halfEdge) + 1.5 * distance(mesh.point(points[4]), mesh.point(points[5]))) / 2;
    for (let k = 0; k < 4; k++) {
      const [behind, ahead] = [(atEnd * k) / 3, (atStart * (3 - k)) / 3];
      if (Math.abs(behind) > 1e-9) this.addTerm(points[3 * k - 3], behind);
      this.addTerm(points[3 * k], ahead - behind - 2);
      this.addTerm(points[3 * k + 1], 1);
      this.addTerm(points[3 * k + 2], 1);
      if (Math.abs(ahead) > 1e-9) this.addTerm(points[3 * k + 3], -ahead);
      this.endTerms(WEIGHTS.regularity, size);
    }
  }

  /**
   * One Gauss-Newton step for the stars of these vertices, damped in proportion to `caution`. `patches` are those around
   * them, whose anchors are up to date before and after.
   */
  step(vertices: readonly number[], patches: readonly number[], caution = 1): void {
    const { mesh, problem, unknown, toleranceMm } = this;
    const stars = vertices.map((vertex) => mesh.star(vertex));
    const sizes = stars.map((star) => star.reduce((sum, edge) => sum + mesh.sideLength(edge), 0) / star.length);
    const blocks = vertices.map((vertex) => mesh.starPoints(vertex));
    let count = 0;
    for (const block of blocks) for (const point of block) unknown[point] = count++;
    problem.begin(
      blocks.map((block) => block.length),
      sizes.map(
        (size) =>
          (caution * WEIGHTS.damping) / (size * Math.min(size, DAMPED_SIZE * toleranceMm) + this.leastSizeSquared),
      ),
    );
    for (const patch of patches) this.addPatch(patch);
    for (const star of stars) {
      for (const halfEdge of star) {
        if (halfEdge > mesh.opposite[halfEdge] && unknown[mesh.target(halfEdge)] >= 0) continue;
        this.addSeam(halfEdge);
        this.addRegularity(halfEdge);
      }
    }
    problem.solve(SOLVER_ITERATIONS);

    const { motion } = problem;
    blocks.forEach((block, index) => {
      const first = 3 * unknown[block[0]];
      let longest = 0;
      for (let at = 0; at < 3 * block.length; at++) longest = Math.max(longest, Math.abs(motion[first + at]));
      const share = Math.min(1, (LONGEST_MOTION * Math.max(sizes[index], toleranceMm)) / longest);
      for (let at = 0; at < 3 * block.length && share > 0; at++) {
        const to = 3 * block[(at / 3) | 0] + (at % 3);
        mesh.undoLog.set(mesh.pointsMm, to, mesh.pointsMm[to] + share * motion[first + at]);
      }
      for (const point of block) unknown[point] = -1;
    });
    this.anchors.follow(patches);
  }
}
