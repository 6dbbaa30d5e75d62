/** The normal equations (AᵀA) x = Aᵀb of a small least-squares problem, gathered a row at a time. */
export class NormalEquations {
  /** AᵀA, row-major. */
  readonly gram: Float64Array;
  /** Aᵀb: unknown i has its `width` right-hand sides at width * i. */
  readonly moments: Float64Array;

  constructor(
    private readonly size: number,
    private readonly width = 1,
  ) {
    this.gram = new Float64Array(size * size);
    this.moments = new Float64Array(size * width);
  }

  add(row: ArrayLike<number>, values: ArrayLike<number>): void {
    const { size, width, gram, moments } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) gram[size * i + j] += row[i] * row[j];
      for (let c = 0; c < width; c++) moments[width * i + c] += row[i] * values[c];
    }
  }
}

/** Solves M x = b by Cholesky's factors, for a row-major symmetric positive definite M and any number of columns b. */
export function solveSymmetric(matrix: Float64Array, sides: Float64Array): Float64Array {
  const size = Math.sqrt(matrix.length);
  const width = sides.length / size;
  const lower = matrix.slice();
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = lower[size * i + j];
      for (let k = 0; k < j; k++) rest -= lower[size * i + k] * lower[size * j + k];
      lower[size * i + j] = i === j ? Math.sqrt(rest) : rest / lower[size * j + j];
    }
  }
  const x = sides.slice();
  for (let c = 0; c < width; c++) {
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) x[width * i + c] -= lower[size * i + k] * x[width * k + c];
      x[width * i + c] /= lower[size * i + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[width * i + c] -= lower[size * k + i] * x[width * k + c];
      x[width * i + c] /= lower[size * i + i];
    }
  }
  return x;
}
