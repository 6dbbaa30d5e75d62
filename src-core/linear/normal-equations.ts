import { solveSymmetric } from './cholesky';

/** The normal equations (AᵀWA) x = AᵀWb of a small least-squares problem, gathered a row at a time. */
export class NormalEquations {
  /** AᵀWA, row-major. */
  readonly gram: Float64Array;
  /** AᵀWb: unknown i has its `width` right-hand sides at width * i. */
  readonly moments: Float64Array;

  constructor(
    private readonly size: number,
    private readonly width = 1,
  ) {
    this.gram = new Float64Array(size * size);
    this.moments = new Float64Array(size * width);
  }

  add(row: ArrayLike<number>, values: ArrayLike<number>, weight = 1): void {
    const { size, width, gram, moments } = this;
    for (let i = 0; i < size; i++) {
      const weighted = weight * row[i];
      for (let j = 0; j < size; j++) gram[size * i + j] += weighted * row[j];
      for (let c = 0; c < width; c++) moments[width * i + c] += weighted * values[c];
    }
  }

  /** `ridge` is added to the diagonal (Tikhonov), which holds at 0 whatever the rows leave undetermined. */
  solve(ridge = 0): Float64Array {
    const damped = this.gram.map((entry, at) => (at % (this.size + 1) === 0 ? entry + ridge : entry));
    return solveSymmetric(damped, this.moments);
  }
}
