import { bernsteinDerivative } from './bernstein';

/** The fast path, whose reference is `Patch`: a bicubic's 16 control points, flat, with P[i][j] at 3 (4i + j). */
export type Net = Float64Array;

export const createNet = (): Net => new Float64Array(48);

/** Copies the control points of one patch out of a surface's shared points. */
export function gatherNet(points: Float64Array, patches: Uint32Array, patch: number, net: Net): void {
  for (let slot = 0; slot < 16; slot++) {
    const at = 3 * patches[16 * patch + slot];
    net[3 * slot] = points[at];
    net[3 * slot + 1] = points[at + 1];
    net[3 * slot + 2] = points[at + 2];
  }
}

/** Four weights for each parameter: the cubic Bernstein polynomials, or their derivatives of that order. */
export function cubicWeights(parameters: readonly number[], order = 0): Float64Array {
  return Float64Array.from(parameters.flatMap((t) => bernsteinDerivative(3, t, order)));
}

/** A P Bᵀ for flat matrices of four columns. Entry (r, c) goes to out[3 (r * rows of B + c)]. */
export function transformNet(a: Float64Array, net: Net, b: Float64Array, out: Float64Array): void {
  const stride = 3 * (b.length >> 2);
  for (let row = 0, start = 0; row < a.length; row += 4, start += stride) {
    const a0 = a[row];
    const a1 = a[row + 1];
    const a2 = a[row + 2];
    const a3 = a[row + 3];
    for (let axis = 0; axis < 3; axis++) {
      const q0 = a0 * net[axis] + a1 * net[12 + axis] + a2 * net[24 + axis] + a3 * net[36 + axis];
      const q1 = a0 * net[3 + axis] + a1 * net[15 + axis] + a2 * net[27 + axis] + a3 * net[39 + axis];
      const q2 = a0 * net[6 + axis] + a1 * net[18 + axis] + a2 * net[30 + axis] + a3 * net[42 + axis];
      const q3 = a0 * net[9 + axis] + a1 * net[21 + axis] + a2 * net[33 + axis] + a3 * net[45 + axis];
      for (let column = 0, at = start + axis; column < b.length; column += 4, at += 3) {
        out[at] = b[column] * q0 + b[column + 1] * q1 + b[column + 2] * q2 + b[column + 3] * q3;
      }
    }
  }
}

/** Writes S(u, v) to out[at .. at + 2]. */
export function evaluateNet(net: Net, u: number, v: number, out: Float64Array, at: number): void {
  const s = 1 - u;
  const t = 1 - v;
  const b0 = t * t * t;
  const b1 = 3 * t * t * v;
  const b2 = 3 * t * v * v;
  const b3 = v * v * v;
  for (let c = 0; c < 3; c++) {
    out[at + c] =
      s * s * s * (b0 * net[c] + b1 * net[3 + c] + b2 * net[6 + c] + b3 * net[9 + c]) +
      3 * s * s * u * (b0 * net[12 + c] + b1 * net[15 + c] + b2 * net[18 + c] + b3 * net[21 + c]) +
      3 * s * u * u * (b0 * net[24 + c] + b1 * net[27 + c] + b2 * net[30 + c] + b3 * net[33 + c]) +
      u * u * u * (b0 * net[36 + c] + b1 * net[39 + c] + b2 * net[42 + c] + b3 * net[45 + c]);
  }
}

/** Points and normals of one patch after another on a fixed square grid of n parameters. Sample (i, j) is at 3 (n i + j). */
export class NetSampler {
  readonly points: Float64Array;
  /** Su x Sv, whose length is the area element. */
  readonly areaNormals: Float64Array;
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  private readonly alongU: Float64Array;
  private readonly alongV: Float64Array;

  constructor(parameters: readonly number[]) {
    const vectors = () => new Float64Array(3 * parameters.length ** 2);
    [this.points, this.areaNormals, this.alongU, this.alongV] = [vectors(), vectors(), vectors(), vectors()];
    this.values = cubicWeights(parameters);
    this.slopes = cubicWeights(parameters, 1);
  }

  sample(net: Net): void {
    const { values, slopes, alongU, alongV, areaNormals } = this;
    transformNet(values, net, values, this.points);
    transformNet(slopes, net, values, alongU);
    transformNet(values, net, slopes, alongV);
    for (let at = 0; at < areaNormals.length; at += 3) {
      areaNormals[at] = alongU[at + 1] * alongV[at + 2] - alongU[at + 2] * alongV[at + 1];
      areaNormals[at + 1] = alongU[at + 2] * alongV[at] - alongU[at] * alongV[at + 2];
      areaNormals[at + 2] = alongU[at] * alongV[at + 1] - alongU[at + 1] * alongV[at];
    }
  }
}
