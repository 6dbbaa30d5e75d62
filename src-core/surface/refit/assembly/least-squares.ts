// A sparse linear least-squares problem in the motions of points, which come in groups. Conjugate gradients solve its
// normal equations, preconditioned by the exact solution within each group. A thread solves problem after problem.
import { addScaled, dot, scale } from '../../../kernels/assembly/vectors';
import { Matrix3, factorBlocks, solveBlocks, triangleBytes } from './block-cholesky';
import { createStack } from './memory';
import { lane0, lane1, lane2, multiply, sumOfLanes, zero } from './lanes';

/** The most points that one residual may depend on. */
const MOST_TERMS = 16;
const SETTLED_RESIDUAL: f32 = 1e-6;

/** A point that may move. */
@unmanaged
export class Unknown {
  motion: v128;
  residual: v128;
  /** The direction of search, and the normal matrix times it. */
  search: v128;
  product: v128;
  /** Its group's matrix, where its row of that starts, and how far into any row its column lies. */
  matrix: usize;
  row: usize;
  column: usize;
  /** The number of points in its group. */
  groupSize: i32;
  damping: f32;

  @inline
  after(steps: i32): Unknown {
    return changetype<Unknown>(changetype<usize>(this) + <usize>steps * UNKNOWN_BYTES);
  }
}
const UNKNOWN_BYTES: usize = 96;

@unmanaged
class Term {
  unknown: Unknown;
  factor: f32;

  @inline
  get next(): Term {
    return changetype<Term>(changetype<usize>(this) + offsetof<Term>());
  }
}

/** A residual that is linear in the motions. Its terms follow it, and the next row follows those. */
@unmanaged
class Row {
  /** The direction along which it measures, unless it measures every way. */
  direction: v128;
  weight: f32;
  isDirected: bool;
  termBytes: u16;

  @inline
  get first(): Term {
    return changetype<Term>(changetype<usize>(this) + offsetof<Row>());
  }

  @inline
  get end(): Term {
    return changetype<Term>(changetype<usize>(this.first) + this.termBytes);
  }
}

const rows = createStack();
const arrays = createStack();
let first = changetype<Unknown>(0);
let end = first;
let nextMatrix: usize = 0;

/** Returns where the next residual's terms go. */
export function openRow(): Terms {
  rows.reserve(offsetof<Row>() + (MOST_TERMS + 1) * offsetof<Term>());
  return changetype<Terms>(changetype<Row>(rows.end).first);
}

/** The end of the terms of a residual that is being written. */
@unmanaged
export class Terms {
  /** Adds factor times a point's motion, unless the point stays put. A group's terms must come together. */
  @inline
  plus(unknown: Unknown | null, factor: f32): Terms {
    const term = changetype<Term>(this);
    term.unknown = changetype<Unknown>(unknown);
    term.factor = factor;
    return changetype<Terms>(changetype<usize>(this) + usize(unknown !== null) * offsetof<Term>());
  }
}

/** `matrixBytes` is the sum of the groups' `triangleBytes`. */
export function beginProblem(points: i32, matrixBytes: usize): void {
  const bytes = <usize>points * UNKNOWN_BYTES + matrixBytes;
  arrays.reserve(bytes);
  memory.fill(arrays.start, 0, bytes);
  first = end = changetype<Unknown>(arrays.start);
  nextMatrix = changetype<usize>(first.after(points));
  rows.end = rows.start;
}

/** Returns the group's first point. Each of its points costs the damping times the square of its motion. */
export function addGroup(size: i32, damping: f32): Unknown {
  const group = end;
  for (let index = 0; index < size; index++, end = end.after(1)) {
    end.matrix = nextMatrix;
    end.row = nextMatrix + triangleBytes(index);
    end.column = <usize>index * offsetof<Matrix3>();
    end.groupSize = size;
    end.damping = damping;
  }
  nextMatrix += triangleBytes(size);
  return group;
}

/** The block of their group's matrix that couples two points. */
function blockOf(a: Unknown, b: Unknown): Matrix3 {
  return changetype<Matrix3>(select(a.row + b.column, b.row + a.column, a.row > b.row));
}

function closeRow(terms: Terms, weight: f32, isDirected: bool): Row {
  const row = changetype<Row>(rows.end);
  row.weight = weight;
  row.isDirected = isDirected;
  row.termBytes = <u16>(changetype<usize>(terms) - changetype<usize>(row.first));
  if (row.termBytes > 0) rows.end = changetype<usize>(terms);
  return row;
}

/** Ends a residual: weight (value + n · terms)², for the unit vector n. */
export function measureAlong(terms: Terms, n: v128, value: f32, weight: f32): void {
  const row = closeRow(terms, weight, true);
  row.direction = n;
  const last = row.end;
  for (let term = row.first; term !== last; term = term.next) {
    const unknown = term.unknown;
    const weighted = scale(n, weight * term.factor);
    unknown.residual = addScaled(unknown.residual, weighted, -value);
    const x = multiply(weighted, lane0(n));
    const y = multiply(weighted, lane1(n));
    const z = multiply(weighted, lane2(n));
    for (let other = term; other !== last && other.unknown.matrix === unknown.matrix; other = other.next) {
      blockOf(unknown, other.unknown).add(x, y, z, other.factor);
    }
  }
}

/** Ends a residual: weight |value + terms|². */
export function measureEveryWay(terms: Terms, value: v128, weight: f32): void {
  const row = closeRow(terms, weight, false);
  const last = row.end;
  for (let term = row.first; term !== last; term = term.next) {
    const unknown = term.unknown;
    unknown.residual = addScaled(unknown.residual, value, -weight * term.factor);
    for (let other = term; other !== last && other.unknown.matrix === unknown.matrix; other = other.next) {
      blockOf(unknown, other.unknown).addToDiagonal(weight * term.factor * other.factor);
    }
  }
}

/** Adds the rows' share of the normal matrix times `search` to `product`. */
function applyRows(): void {
  for (let at = rows.start, stop = rows.end; at < stop;) {
    const row = changetype<Row>(at);
    const last = row.end;
    at = changetype<usize>(last);
    let sum = zero();
    for (let term = row.first; term !== last; term = term.next) sum = addScaled(sum, term.unknown.search, term.factor);
    if (row.isDirected) sum = multiply(row.direction, sumOfLanes(multiply(sum, row.direction)));
    sum = scale(sum, row.weight);
    for (let term = row.first; term !== last; term = term.next) {
      const unknown = term.unknown;
      unknown.product = addScaled(unknown.product, sum, term.factor);
    }
  }
}

/** The method of linear/conjugate-gradients.ts, on vectors of four floats. */
export function solve(mostIterations: i32): void {
  for (let group = first; group !== end; group = group.after(group.groupSize)) {
    factorBlocks(group.matrix, group.groupSize, group.damping);
  }
  let previous: f32 = Infinity;
  for (let iteration = 0; iteration < mostIterations; iteration++) {
    for (let group = first; group !== end; group = group.after(group.groupSize)) {
      const at = changetype<usize>(group);
      solveBlocks(
        group.matrix,
        group.groupSize,
        at + offsetof<Unknown>('residual'),
        at + offsetof<Unknown>('product'),
        UNKNOWN_BYTES,
      );
    }
    let remaining: f32 = 0;
    for (let point = first; point !== end; point = point.after(1)) remaining += dot(point.residual, point.product);
    if (!(remaining > SETTLED_RESIDUAL * SETTLED_RESIDUAL)) return;
    const carried = remaining / previous;
    previous = remaining;
    for (let point = first; point !== end; point = point.after(1)) {
      point.search = addScaled(point.product, point.search, carried);
      point.product = scale(point.search, point.damping);
    }
    applyRows();
    let curvature: f32 = 0;
    for (let point = first; point !== end; point = point.after(1)) curvature += dot(point.search, point.product);
    const step = remaining / curvature;
    if (!(step > 0 && step < Infinity)) return;
    for (let point = first; point !== end; point = point.after(1)) {
      point.motion = addScaled(point.motion, point.search, step);
      point.residual = addScaled(point.residual, point.product, -step);
    }
  }
}
