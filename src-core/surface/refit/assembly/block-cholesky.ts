// Cholesky's factorisation of a small symmetric matrix whose entries are 3 x 3 blocks, one row and column a point.
import { add, addScaled, scale, subtract } from '../../../kernels/assembly/vectors';
import { lane0, lane1, lane2, multiply, sumsOfLanes } from './lanes';

/** The factor only preconditions, so where the matrix is nearly singular it may be stiffened. */
const STIFFENING: f32 = 1e-5;

/** Three columns. */
@unmanaged
export class Matrix3 {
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

  @inline
  addToDiagonal(value: f32): void {
    const at = changetype<usize>(this);
    store<f32>(at, load<f32>(at) + value);
    store<f32>(at, load<f32>(at, 20) + value, 20);
    store<f32>(at, load<f32>(at, 40) + value, 40);
  }

  @inline
  after(steps: i32): Matrix3 {
    return changetype<Matrix3>(changetype<usize>(this) + <usize>steps * offsetof<Matrix3>());
  }

  /** Subtracts a bᵀ. */
  @inline
  subtractProduct(a: Matrix3, b: Matrix3): void {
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
  return <usize>((rows * (rows + 1)) >> 1) * offsetof<Matrix3>();
}

function blockAt(row: usize, column: i32): Matrix3 {
  return changetype<Matrix3>(row + <usize>column * offsetof<Matrix3>());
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

/** Solves L Lᵀ x = b, for the addresses of `size` vectors each, which lie `stride` bytes apart. */
export function solveBlocks(factor: usize, size: i32, b: usize, x: usize, stride: usize): void {
  let block = changetype<Matrix3>(factor);
  const end = x + stride * size;
  for (let at = x; at < end; at += stride, b += stride, block = block.after(1)) {
    let rest = v128.load(b);
    for (let known = x; known < at; known += stride, block = block.after(1))
      rest = subtract(rest, block.times(v128.load(known)));
    v128.store(at, block.times(rest));
  }
  for (let at = end - stride; at >= x; at -= stride) {
    block = block.after(-1);
    const solved = block.transposedTimes(v128.load(at));
    v128.store(at, solved);
    for (let open = at - stride; open >= x; open -= stride) {
      block = block.after(-1);
      v128.store(open, subtract(v128.load(open), block.transposedTimes(solved)));
    }
  }
}
