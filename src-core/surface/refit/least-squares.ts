import { factorCholesky, solveFactored } from '../../linear/cholesky';
import { conjugateGradients, type LinearOperator } from '../../linear/conjugate-gradients';

/** The most points that one residual may depend on. */
const MOST_TERMS = 16;
/** A block only preconditions, so where it is nearly singular it may be stiffened. */
const LEAST_PIVOT_SHARE = 1e-7;
const SETTLED_RESIDUAL = 1e-6;

function withRoom<Numbers extends Int32Array | Float64Array>(array: Numbers, length: number): Numbers {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => Numbers)(2 * length);
  larger.set(array);
  return larger;
}

/** Residuals that are linear in the motions of points. Row r has the terms ends[r - 1] .. ends[r] - 1. */
class Rows {
  count = 0;
  terms = 0;
  ends = new Int32Array(0);
  /** Where each term's x lies among the unknowns. */
  columns = new Int32Array(0);
  factors = new Float64Array(0);
  /** The direction along which each row measures. */
  directions = new Float64Array(0);
}

/**
 * A sparse linear least-squares problem in the motions of points, which come in blocks. Conjugate gradients solve its
 * normal equations, preconditioned by the exact solution within each block. One object serves problem after problem.
 */
export class LeastSquares implements LinearOperator {
  /** Point n of the problem moves by motion[3n .. 3n + 2]. */
  motion = new Float64Array(0);
  private points = 0;
  private blockStarts: number[] = [];
  private matrixStarts: number[] = [];
  private blockOfPoint = new Int32Array(0);
  private damping = new Float64Array(0);
  private matrices = new Float64Array(0);
  private residual = new Float64Array(0);
  private workspace = new Float64Array(0);
  private readonly directed = new Rows();
  private readonly isotropic = new Rows();
  private readonly columns = new Int32Array(MOST_TERMS);
  private readonly factors = new Float64Array(MOST_TERMS);
  private terms = 0;

  /** Points are numbered block after block. Each costs its block's damping times the square of its motion. */
  begin(blockSizes: readonly number[], dampings: readonly number[]): void {
    this.blockStarts = [0];
    this.matrixStarts = [0];
    blockSizes.forEach((size, block) => {
      this.blockStarts.push(this.blockStarts[block] + 3 * size);
      this.matrixStarts.push(this.matrixStarts[block] + 9 * size * size);
    });
    const unknowns = this.blockStarts[blockSizes.length];
    const entries = this.matrixStarts[blockSizes.length];
    this.points = unknowns / 3;
    this.matrices = withRoom(this.matrices, entries).fill(0, 0, entries);
    this.workspace = withRoom(this.workspace, 2 * unknowns);
    this.blockOfPoint = withRoom(this.blockOfPoint, this.points);
    for (const name of ['motion', 'damping', 'residual'] as const) {
      this[name] = withRoom(this[name], unknowns).fill(0, 0, unknowns);
    }
    blockSizes.forEach((size, block) => {
      const start = this.blockStarts[block];
      this.blockOfPoint.fill(block, start / 3, start / 3 + size);
      this.damping.fill(dampings[block], start, start + 3 * size);
      for (let row = 0; row < 3 * size; row++)
        this.matrices[this.matrixStarts[block] + row * (3 * size + 1)] = dampings[block];
    });
    for (const rows of [this.directed, this.isotropic]) rows.count = rows.terms = 0;
  }

  /** Adds factor times a point's motion to the next residual. A negative number is a point that stays put. */
  term(point: number, factor: number): void {
    if (point < 0) return;
    this.columns[this.terms] = 3 * point;
    this.factors[this.terms++] = factor;
  }

  /** Ends a residual: weight (value + n · terms)², for the unit vector n. A block's terms must come together. */
  along(nx: number, ny: number, nz: number, value: number, weight: number): void {
    const { directed, columns, factors, matrices, terms } = this;
    for (let i = 0; i < terms; i++) {
      const block = this.blockOfPoint[columns[i] / 3];
      const start = this.blockStarts[block];
      const size = this.blockStarts[block + 1] - start;
      for (let j = i; j < terms && columns[j] >= start && columns[j] < start + size; j++) {
        const row = Math.max(columns[i], columns[j]) - start;
        let at = this.matrixStarts[block] + row * size + Math.min(columns[i], columns[j]) - start;
        const both = weight * factors[i] * factors[j];
        const x = both * nx;
        const y = both * ny;
        const z = both * nz;
        matrices[at] += x * nx;
        matrices[at + 1] += x * ny;
        matrices[at + 2] += x * nz;
        matrices[(at += size)] += x * ny;
        matrices[at + 1] += y * ny;
        matrices[at + 2] += y * nz;
        matrices[(at += size)] += x * nz;
        matrices[at + 1] += y * nz;
        matrices[at + 2] += z * nz;
      }
    }
    if (3 * directed.count >= directed.directions.length - 3) {
      directed.directions = withRoom(directed.directions, 3 * directed.count + 3);
    }
    directed.directions[3 * directed.count] = nx;
    directed.directions[3 * directed.count + 1] = ny;
    directed.directions[3 * directed.count + 2] = nz;
    this.store(directed, value * nx, value * ny, value * nz, weight);
  }

  /** Ends a residual: weight |(x, y, z) + terms|². A block's terms must come together. */
  everyWay(x: number, y: number, z: number, weight: number): void {
    const { columns, factors, matrices, terms } = this;
    for (let i = 0; i < terms; i++) {
      const block = this.blockOfPoint[columns[i] / 3];
      const start = this.blockStarts[block];
      const size = this.blockStarts[block + 1] - start;
      for (let j = i; j < terms && columns[j] >= start && columns[j] < start + size; j++) {
        const row = Math.max(columns[i], columns[j]) - start;
        const at = this.matrixStarts[block] + row * size + Math.min(columns[i], columns[j]) - start;
        for (let axis = 0; axis < 3; axis++) matrices[at + axis * (size + 1)] += weight * factors[i] * factors[j];
      }
    }
    this.store(this.isotropic, x, y, z, weight);
  }

  private store(rows: Rows, x: number, y: number, z: number, weight: number): void {
    const { columns, factors, residual, terms } = this;
    if (terms === 0) return;
    if (rows.count === rows.ends.length) rows.ends = withRoom(rows.ends, rows.count + 1);
    if (rows.terms + terms > rows.columns.length) {
      rows.columns = withRoom(rows.columns, rows.terms + terms);
      rows.factors = withRoom(rows.factors, rows.terms + terms);
    }
    const root = Math.sqrt(weight);
    for (let i = 0; i < terms; i++) {
      rows.columns[rows.terms] = columns[i];
      rows.factors[rows.terms++] = root * factors[i];
      residual[columns[i]] -= weight * factors[i] * x;
      residual[columns[i] + 1] -= weight * factors[i] * y;
      residual[columns[i] + 2] -= weight * factors[i] * z;
    }
    rows.ends[rows.count++] = rows.terms;
    this.terms = 0;
  }

  precondition(residual: Float64Array): void {
    const { blockStarts, matrixStarts } = this;
    for (let block = 0; block + 1 < blockStarts.length; block++) {
      const first = blockStarts[block];
      solveFactored(this.matrices, blockStarts[block + 1] - first, residual, matrixStarts[block], first);
    }
  }

  multiply(search: Float64Array, product: Float64Array): void {
    const { damping } = this;
    for (let at = 0; at < search.length; at++) product[at] = damping[at] * search[at];
    this.apply(this.directed, search, product);
    this.apply(this.isotropic, search, product);
  }

  /** Adds the rows' share of the normal matrix times the search direction to the product. */
  private apply(rows: Rows, search: Float64Array, product: Float64Array): void {
    const { count, ends, columns, factors, directions } = rows;
    const directed = rows === this.directed;
    for (let row = 0, first = 0; row < count; first = ends[row++]) {
      const end = ends[row];
      let x = 0;
      let y = 0;
      let z = 0;
      for (let term = first; term < end; term++) {
        const column = columns[term];
        const factor = factors[term];
        x += factor * search[column];
        y += factor * search[column + 1];
        z += factor * search[column + 2];
      }
      if (directed) {
        const along = x * directions[3 * row] + y * directions[3 * row + 1] + z * directions[3 * row + 2];
        x = along * directions[3 * row];
        y = along * directions[3 * row + 1];
        z = along * directions[3 * row + 2];
      }
      for (let term = first; term < end; term++) {
        const column = columns[term];
        const factor = factors[term];
        product[column] += factor * x;
        product[column + 1] += factor * y;
        product[column + 2] += factor * z;
      }
    }
  }

  solve(mostIterations: number): void {
    const { blockStarts, matrixStarts } = this;
    for (let block = 0; block + 1 < blockStarts.length; block++) {
      factorCholesky(
        this.matrices,
        blockStarts[block + 1] - blockStarts[block],
        matrixStarts[block],
        LEAST_PIVOT_SHARE,
      );
    }
    const [motion, residual] = [this.motion, this.residual].map((vector) => vector.subarray(0, 3 * this.points));
    conjugateGradients(this, motion, residual, { mostIterations, absolute: SETTLED_RESIDUAL }, this.workspace);
  }
}
