// Cholesky's factorisation of a small symmetric matrix whose entries are 3 x 3 blocks, one row and column a point.
import { add, addScaled, lane0, lane1, lane2, multiply, scale, subtract, sumsOfLanes, zero } from './vector';

/** The factor only preconditions, so where the matrix is nearly singular it may be stiffened. */
const STIFFENING: f32 = 1e-5;

/** Three columns. */
@unmanaged
export class Block {
  x: v128;
  y: v128;
  z: v128;

  @inline
  times(vector: v128): v128 {
    return add(add(multiply(this.x, lane0(vector)), multiply(this.y, lane1(vector))), multiply(this.z, lane2(vector)));
  }

  @inline
  transposedTimes(vector: v128): v128 {
    return sumsOfLanes(multiply(this.x, vector), multiply(this.y, vector), multiply(this.z, vector));
  }

  /** Adds factor times the block with these columns. */
  @inline
  add(x: v128, y: v128, z: v128, factor: f32): void {
    this.x = addScaled(this.x, x, factor);
    this.y = addScaled(this.y, y, factor);
    this.z = addScaled(this.z, z, factor);
  }

  /** Subtracts a bᵀ. */
  @inline
  subtractProduct(a: Block, b: Block): void {
    this.x = subtract(
      this.x,
      add(add(multiply(a.x, lane0(b.x)), multiply(a.y, lane0(b.y))), multiply(a.z, lane0(b.z))),
    );
    this.y = subtract(
      this.y,
      add(add(multiply(a.x, lane1(b.x)), multiply(a.y, lane1(b.y))), multiply(a.z, lane1(b.z))),
    );
    this.z = subtract(
      this.z,
      add(add(multiply(a.x, lane2(b.x)), multiply(a.y, lane2(b.y))), multiply(a.z, lane2(b.z))),
    );
  }

  @inline
  trace(): f32 {
    return f32x4.extract_lane(this.x, 0) + f32x4.extract_lane(this.y, 1) + f32x4.extract_lane(this.z, 2);
  }

  /** Replaces a symmetric block, with `extra` added to its diagonal, by the inverse of its factor. No pivot is less than that. */
  invertFactor(extra: f32): void {
    const a: f32 = 1 / sqrt(max<f32>(0, f32x4.extract_lane(this.x, 0)) + extra);
    const yx = f32x4.extract_lane(this.x, 1) * a;
    const zx = f32x4.extract_lane(this.x, 2) * a;
    const b: f32 = 1 / sqrt(max<f32>(0, f32x4.extract_lane(this.y, 1) - yx * yx) + extra);
    const zy = (f32x4.extract_lane(this.y, 2) - zx * yx) * b;
    const c: f32 = 1 / sqrt(max<f32>(0, f32x4.extract_lane(this.z, 2) - zx * zx - zy * zy) + extra);
    this.z = f32x4(0, 0, c, 0);
    this.y = f32x4(0, b, -zy * b * c, 0);
    this.x = subtract(f32x4(a, 0, 0, 0), add(scale(this.y, yx * a), scale(this.z, zx * a)));
  }
}

/** The bytes of the lower triangle of a matrix with so many rows, which is also where the next row would start. */
export function triangleBytes(rows: i32): usize {
  return <usize>((rows * (rows + 1)) >> 1) * offsetof<Block>();
}

export function blockAt(row: usize, column: i32): Block {
  return changetype<Block>(row + <usize>column * offsetof<Block>());
}

/** Factors M + damping I = L Lᵀ in place, from the lower triangle of M. The diagonal blocks are stored inverted. */
export function factorBlocks(matrix: usize, size: i32, damping: f32): void {
  for (let i = 0; i < size; i++) {
    const rowI = matrix + triangleBytes(i);
    const extra = damping + STIFFENING * blockAt(rowI, i).trace();
    for (let j = 0; j <= i; j++) {
      const rowJ = matrix + triangleBytes(j);
      const block = blockAt(rowI, j);
      for (let k = 0; k < j; k++) block.subtractProduct(blockAt(rowI, k), blockAt(rowJ, k));
      if (j === i) {
        block.invertFactor(extra);
        continue;
      }
      // Times the transposed inverse, which is upper triangular.
      const inverse = blockAt(rowJ, j);
      const x = block.x;
      const y = block.y;
      block.x = multiply(x, lane0(inverse.x));
      block.y = add(multiply(x, lane1(inverse.x)), multiply(y, lane1(inverse.y)));
      block.z = add(
        add(multiply(x, lane2(inverse.x)), multiply(y, lane2(inverse.y))),
        multiply(block.z, lane2(inverse.z)),
      );
    }
  }
}

/** Solves L Lᵀ x = b, for the addresses of `size` vectors each. */
export function solveBlocks(factor: usize, size: i32, b: usize, x: usize): void {
  for (let i = 0; i < size; i++) {
    const row = factor + triangleBytes(i);
    let rest = v128.load(b + 16 * i);
    for (let k = 0; k < i; k++) rest = subtract(rest, blockAt(row, k).times(v128.load(x + 16 * k)));
    v128.store(x + 16 * i, blockAt(row, i).times(rest));
  }
  for (let i = size - 1; i >= 0; i--) {
    let sumX = zero();
    let sumY = zero();
    let sumZ = zero();
    for (let k = size - 1; k > i; k--) {
      const block = blockAt(factor + triangleBytes(k), i);
      const solved = v128.load(x + 16 * k);
      sumX = add(sumX, multiply(block.x, solved));
      sumY = add(sumY, multiply(block.y, solved));
      sumZ = add(sumZ, multiply(block.z, solved));
    }
    const rest = subtract(v128.load(x + 16 * i), sumsOfLanes(sumX, sumY, sumZ));
    v128.store(x + 16 * i, blockAt(factor + triangleBytes(i), i).transposedTimes(rest));
  }
}
