/** A small dense matrix, as rows. */
export type Matrix = readonly (readonly number[])[];

export function buildMatrix(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
  return Array.from({ length: rows }, (_, row) => Array.from({ length: columns }, (_, column) => entry(row, column)));
}

export function identity(size: number): Matrix {
  return buildMatrix(size, size, (row, column) => Number(row === column));
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  return buildMatrix(a.length, b[0].length, (row, column) => a[row].reduce((sum, x, k) => sum + x * b[k][column], 0));
}

/**
 * Gauss-Jordan elimination with partial pivoting. Throws for a singular matrix. It gives Algorithm 3 its constant
 * matrices, which are not symmetric; every system that comes from data is, and goes to `linear/cholesky`.
 */
export function invert(matrix: Matrix): Matrix {
  const size = matrix.length;
  const rows = identity(size).map((unit, row) => [...matrix[row], ...unit]);
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column + 1; row < size; row++) {
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    }
    if (rows[best][column] === 0) throw new RangeError('The matrix is singular.');
    const pivot = rows[best].map((x) => x / rows[best][column]);
    rows[best] = rows[column];
    for (let row = 0; row < size; row++) {
      const factor = rows[row][column];
      rows[row] = row === column ? pivot : rows[row].map((x, k) => x - factor * pivot[k]);
    }
  }
  return rows.map((row) => row.slice(size));
}
