/** A symmetric positive definite system A x = b, known only by what A does to a vector. */
export interface LinearOperator {
  /** Sets out = A x. */
  multiply(x: Float64Array, out: Float64Array): void;
  /** Replaces r by M⁻¹ r, for some symmetric positive definite M near A. */
  precondition?(r: Float64Array): void;
}

export interface StoppingRule {
  readonly mostIterations: number;
  /** Stops once the residual's norm √(rᵀ M⁻¹ r) is no more than this. */
  readonly absolute?: number;
  /** Stops once that norm has fallen to this share of its first value. */
  readonly relative?: number;
}

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/**
 * Preconditioned conjugate gradients (Hestenes and Stiefel 1952). `residual` is b - A x for the given x, and both are
 * updated in place. A caller with many small systems can lend a `workspace` of twice their length.
 */
export function conjugateGradients(
  operator: LinearOperator,
  x: Float64Array,
  residual: Float64Array,
  { mostIterations, absolute = 0, relative = 0 }: StoppingRule,
  workspace: Float64Array = new Float64Array(2 * x.length),
): void {
  const size = x.length;
  const search = workspace.subarray(0, size).fill(0);
  const product = workspace.subarray(size, 2 * size);
  let enough = absolute ** 2;
  for (let iteration = 0, previous = Infinity; iteration < mostIterations; iteration++) {
    product.set(residual);
    operator.precondition?.(product);
    const remaining = inner(residual, product);
    if (iteration === 0) enough = Math.max(enough, relative ** 2 * remaining);
    if (!(remaining > enough)) return;
    const carried = remaining / previous;
    for (let at = 0; at < size; at++) search[at] = product[at] + carried * search[at];
    previous = remaining;
    operator.multiply(search, product);
    const step = remaining / inner(search, product);
    for (let at = 0; at < size; at++) {
      x[at] += step * search[at];
      residual[at] -= step * product[at];
    }
  }
}
