// A sparse linear least-squares problem in the motions of points, which come in groups. Conjugate gradients solve its
// normal equations, preconditioned by the exact solution within each group. A thread solves problem after problem.
import { blockAt, factorBlocks, solveBlocks, triangleBytes } from './block-cholesky';
import { createStack, Records, Span } from './memory';
import { add, addScaled, dot, lane0, lane1, lane2, multiply, scale, subtract, sumOfLanes, zero } from './vector';

/** The most points that one residual may depend on. */
const MOST_TERMS = 16;
const SETTLED_RESIDUAL: f32 = 1e-6;

@unmanaged
class Unknown {
  /** Where its row of its group's matrix starts. */
  row: usize;
  /** The first point of its group, and the one after the last. */
  first: i32;
  end: i32;
  damping: f32;
}

@unmanaged
class Term {
  point: i32;
  factor: f32;
}

/** A residual that is linear in the motions. Its terms follow it, and the next row follows those. */
@unmanaged
class Row {
  /** The direction along which it measures, unless it measures every way. */
  direction: v128;
  weight: f32;
  count: u16;
  isDirected: bool;

  @inline
  get terms(): Records<Term> {
    return changetype<Records<Term>>(changetype<usize>(this) + ROW_BYTES);
  }

  @inline
  get end(): usize {
    return changetype<usize>(this.terms[this.count]);
  }
}
const ROW_BYTES: usize = 24;

const rows = createStack();
const arrays = createStack();
let pointCount = 0;
let nextMatrix: usize = 0;
let unknowns = changetype<Records<Unknown>>(0);
/** Point n of the problem moves by motion[n]. */
export let motion = changetype<Span<v128>>(0);
let residual = motion;
let search = motion;
let product = motion;

function openRow(): void {
  rows.reserve(ROW_BYTES + MOST_TERMS * offsetof<Term>());
  changetype<Row>(rows.end).count = 0;
}

/** `matrixBytes` is the sum of the groups' `triangleBytes`. */
export function beginProblem(points: i32, matrixBytes: usize): void {
  const each = <usize>points * 16;
  arrays.reserve(5 * each + matrixBytes);
  memory.fill(arrays.start, 0, 5 * each + matrixBytes);
  unknowns = changetype<Records<Unknown>>(arrays.start);
  motion = changetype<Span<v128>>(arrays.start + each);
  residual = changetype<Span<v128>>(arrays.start + 2 * each);
  search = changetype<Span<v128>>(arrays.start + 3 * each);
  product = changetype<Span<v128>>(arrays.start + 4 * each);
  nextMatrix = arrays.start + 5 * each;
  pointCount = 0;
  rows.end = rows.start;
  openRow();
}

/** Returns the number of the group's first point. Each of its points costs the damping times the square of its motion. */
export function addGroup(size: i32, damping: f32): i32 {
  const first = pointCount;
  for (let index = 0; index < size; index++) {
    const unknown = unknowns[pointCount++];
    unknown.row = nextMatrix + triangleBytes(index);
    unknown.first = first;
    unknown.end = first + size;
    unknown.damping = damping;
  }
  nextMatrix += triangleBytes(size);
  return first;
}

/** Adds factor times a point's motion to the next residual. A negative number is a point that stays put. */
export function addTerm(point: i32, factor: f32): void {
  const row = changetype<Row>(rows.end);
  const term = row.terms[row.count];
  term.point = point;
  term.factor = factor;
  row.count += u16(point >= 0);
}

/** Ends a row whose weight matrix has the columns x, y and z. A group's terms must have come together. */
function endRow(row: Row, weightedValue: v128, x: v128, y: v128, z: v128): void {
  const terms = row.terms;
  for (let i = 0, count = <i32>row.count; i < count; i++) {
    const point = terms[i].point;
    const factor = terms[i].factor;
    const first = unknowns[point].first;
    residual[point] = addScaled(residual[point], weightedValue, -factor);
    for (let j = i; j < count && unknowns[terms[j].point].first === first; j++) {
      const other = terms[j].point;
      blockAt(unknowns[max(point, other)].row, min(point, other) - first).add(x, y, z, factor * terms[j].factor);
    }
  }
  if (row.count > 0) rows.end = row.end;
  openRow();
}

/** Ends a residual: weight (value + n · terms)², for the unit vector n. */
export function measureAlong(n: v128, value: f32, weight: f32): void {
  const row = changetype<Row>(rows.end);
  row.direction = n;
  row.weight = weight;
  row.isDirected = true;
  const weighted = scale(n, weight);
  endRow(
    row,
    scale(weighted, value),
    multiply(weighted, lane0(n)),
    multiply(weighted, lane1(n)),
    multiply(weighted, lane2(n)),
  );
}

/** Ends a residual: weight |value + terms|². */
export function measureEveryWay(value: v128, weight: f32): void {
  const row = changetype<Row>(rows.end);
  row.weight = weight;
  row.isDirected = false;
  endRow(row, scale(value, weight), f32x4(weight, 0, 0, 0), f32x4(0, weight, 0, 0), f32x4(0, 0, weight, 0));
}

/** Sets `product` to the normal matrix times `search`. */
function multiplyNormal(): void {
  const from = search;
  const to = product;
  for (let point = 0; point < pointCount; point++) to[point] = scale(from[point], unknowns[point].damping);
  for (let at = rows.start, end = rows.end; at < end;) {
    const row = changetype<Row>(at);
    const terms = row.terms;
    const count = <i32>row.count;
    at = row.end;
    let sum = zero();
    for (let i = 0; i < count; i++) sum = addScaled(sum, from[terms[i].point], terms[i].factor);
    if (row.isDirected) sum = multiply(row.direction, sumOfLanes(multiply(sum, row.direction)));
    sum = scale(sum, row.weight);
    for (let i = 0; i < count; i++) to[terms[i].point] = addScaled(to[terms[i].point], sum, terms[i].factor);
  }
}

function inner(a: Span<v128>, b: Span<v128>): f32 {
  let sum = zero();
  for (let point = 0; point < pointCount; point++) sum = add(sum, multiply(a[point], b[point]));
  return dot(sum, f32x4.splat(1));
}

/** The method of linear/conjugate-gradients.ts, on vectors of four floats. */
export function solve(mostIterations: i32): void {
  for (let first = 0; first < pointCount; first = unknowns[first].end) {
    factorBlocks(unknowns[first].row, unknowns[first].end - first, unknowns[first].damping);
  }
  let previous: f32 = Infinity;
  for (let iteration = 0; iteration < mostIterations; iteration++) {
    for (let first = 0; first < pointCount; first = unknowns[first].end) {
      solveBlocks(
        unknowns[first].row,
        unknowns[first].end - first,
        residual.addressOf(first),
        product.addressOf(first),
      );
    }
    const remaining = inner(residual, product);
    if (!(remaining > SETTLED_RESIDUAL * SETTLED_RESIDUAL)) return;
    const carried = remaining / previous;
    for (let point = 0; point < pointCount; point++) search[point] = addScaled(product[point], search[point], carried);
    previous = remaining;
    multiplyNormal();
    const step = remaining / inner(search, product);
    if (!(step > 0 && step < Infinity)) return;
    for (let point = 0; point < pointCount; point++) {
      motion[point] = addScaled(motion[point], search[point], step);
      residual[point] = subtract(residual[point], scale(product[point], step));
    }
  }
}
