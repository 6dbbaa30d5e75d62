/** A pivot that rounding has taken below this share of its diagonal entry is raised to it, so the factor stays finite. */
const LEAST_PIVOT_SHARE = 1e-15;

/**
 * Factors a symmetric positive definite M = L Lᵀ in place. M is row-major from `start`, and only its lower triangle is
 * read. L takes its place, with the diagonal stored inverted.
 */
export function factorCholesky(m: Float64Array, size: number, start = 0, leastPivotShare = LEAST_PIVOT_SHARE): void {
  for (let i = 0, rowI = start; i < size; i++, rowI += size) {
    for (let j = 0, rowJ = start; j <= i; j++, rowJ += size) {
      let sum = m[rowI + j];
      for (let k = 0; k < j; k++) sum -= m[rowI + k] * m[rowJ + k];
      m[rowI + j] = j < i ? sum * m[rowJ + j] : 1 / Math.sqrt(Math.max(sum, leastPivotShare * m[rowI + j]));
    }
  }
}

/** Solves L Lᵀ x = b in place: b is x[first .. first + size - 1] on entry. */
export function solveFactored(factor: Float64Array, size: number, x: Float64Array, start = 0, first = 0): void {
  let row = start;
  for (let i = 0; i < size; i++, row += size) {
    let sum = x[first + i];
    for (let k = 0; k < i; k++) sum -= factor[row + k] * x[first + k];
    x[first + i] = sum * factor[row + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    row -= size;
    const value = (x[first + i] *= factor[row + i]);
    for (let k = 0; k < i; k++) x[first + k] -= factor[row + k] * value;
  }
}

/** Solves M X = B for a row-major symmetric positive definite M and a row-major B of any number of columns. */
export function solveSymmetric(matrix: Float64Array, sides: Float64Array): Float64Array {
  const size = Math.sqrt(matrix.length);
  const width = sides.length / size;
  const factor = matrix.slice();
  factorCholesky(factor, size);
  const solution = new Float64Array(sides.length);
  const column = new Float64Array(size);
  for (let c = 0; c < width; c++) {
    for (let i = 0; i < size; i++) column[i] = sides[width * i + c];
    solveFactored(factor, size, column);
    for (let i = 0; i < size; i++) solution[width * i + c] = column[i];
  }
  return solution;
}
