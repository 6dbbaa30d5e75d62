import type { Architecture } from '../../../src-core/region/clicks/network/architecture';
import { inputsOf, outputsOf, type Layer } from '../../../src-core/region/clicks/network/layers';
import type { Draws } from '../draws';
import type { Parameters } from './backpropagation';
import type { Kernels } from './kernels';

const MOMENTUM = 0.95;
/** Adam's decay rates, and its step as a share of Muon's. */
const [FIRST_MOMENT, SECOND_MOMENT, ADAM_SHARE] = [0.9, 0.99, 1 / 3];
/** The quintic of Muon's Newton-Schulz iteration. */
const QUINTIC = [3.4445, -4.775, 2.0315];

function normOf(values: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at] * values[at];
  return Math.sqrt(sum);
}

/** Muon (Jordan et al. 2024) moves the hidden layers' filters, and Adam the biases and the output layers. */
export class Optimiser {
  private readonly moments: { first: Float32Array; second: Float32Array }[];
  private steps = 0;

  constructor(
    private readonly architecture: Architecture,
    private readonly parameters: readonly Parameters[],
    private readonly kernels: Kernels,
  ) {
    this.moments = parameters.map(({ weights: { length } }) => ({
      first: new Float32Array(length),
      second: new Float32Array(length),
    }));
  }

  randomise(draws: Draws): void {
    for (const { layer, weights } of this.parameters) {
      const deviation = 0.2 / Math.sqrt(inputsOf(layer));
      for (let at = 0; at < inputsOf(layer) * outputsOf(layer); at++) weights[at] = draws.normal(deviation);
      if (this.isHidden(layer)) this.standardise(layer, weights);
    }
  }

  /** Moves each hidden filter by about `rate` times its length, and clears the gradients. */
  step(rate: number): void {
    const norm = Math.hypot(...this.parameters.map(({ gradient }) => normOf(gradient)));
    if (!Number.isFinite(norm)) throw new Error('Training has diverged.');
    const unbiasing = Math.sqrt(1 - SECOND_MOMENT ** ++this.steps) / (1 - FIRST_MOMENT ** this.steps);
    this.parameters.forEach(({ layer, weights, gradient }, index) => {
      const { first, second } = this.moments[index];
      const filters = this.isHidden(layer) ? inputsOf(layer) * outputsOf(layer) : 0;
      for (let at = filters; at < weights.length; at++) {
        const slope = gradient[at] / norm;
        first[at] += (1 - FIRST_MOMENT) * (slope - first[at]);
        second[at] += (1 - SECOND_MOMENT) * (slope * slope - second[at]);
        weights[at] -= (ADAM_SHARE * rate * unbiasing * first[at]) / (Math.sqrt(second[at]) + 1e-9);
      }
      if (filters) {
        for (let at = 0, share = 1 / norm; at < filters; at++) {
          first[at] = MOMENTUM * first[at] + share * gradient[at];
          gradient[at] = MOMENTUM * first[at] + share * gradient[at];
        }
        const update = this.orthogonalised(gradient.subarray(0, filters), outputsOf(layer));
        const gain = (rate * this.filterLength(layer) * Math.sqrt(outputsOf(layer))) / (normOf(update) || 1);
        for (let at = 0; at < filters; at++) weights[at] -= gain * update[at];
        this.standardise(layer, weights);
      }
      gradient.fill(0);
    });
  }

  private isHidden({ target }: Layer): boolean {
    return !this.architecture.outputs.includes(target);
  }

  /** A layer whose result is added to another has shorter filters. */
  private filterLength({ source, skip, kernel }: Layer): number {
    return skip ? (kernel === 3 ? 0.7 : 1) : source === this.architecture.input ? 1 : 1.5;
  }

  /**
   * Gives each filter a mean of zero and a fixed length (Brock et al. 2021). This does the work of normalising layers at
   * no cost. Without it the weights drift negative until the deep layers fall silent.
   */
  private standardise(layer: Layer, weights: Float32Array): void {
    const [inputs, outputs] = [inputsOf(layer), outputsOf(layer)];
    const [sums, squares] = [new Float64Array(outputs), new Float64Array(outputs)];
    for (let at = 0; at < inputs * outputs;) {
      for (let output = 0; output < outputs; output++, at++) {
        sums[output] += weights[at];
        squares[output] += weights[at] * weights[at];
      }
    }
    const means = sums.map((sum) => (layer.source === this.architecture.input ? 0 : sum / inputs));
    const gains = squares.map((square, at) => this.filterLength(layer) / Math.sqrt(square - inputs * means[at] ** 2));
    for (let at = 0; at < inputs * outputs;)
      for (let output = 0; output < outputs; output++, at++)
        weights[at] = gains[output] * (weights[at] - means[output]);
  }

  /** X Q has singular values near 1. Q is found on the Gram matrix of X's shorter side, which is small. */
  private orthogonalised(matrix: Float32Array, columns: number): Float32Array {
    const rows = matrix.length / columns;
    const side = Math.min(rows, columns);
    const times = (
      left: Float32Array,
      right: Float32Array,
      length = left.length,
      transposed: 0 | 1 = 0,
      width = side,
    ) => {
      const product = new Float32Array(length);
      this.kernels.multiply(product, left, right, width, transposed);
      return product;
    };
    const tall = rows < columns ? matrix.map((_, at) => matrix[(at % rows) * columns + Math.floor(at / rows)]) : matrix;
    let gram = times(tall, tall, side * side, 1);
    let [trace, factor] = [1e-30, new Float32Array(side * side)];
    for (let at = 0; at < gram.length; at += side + 1) trace += gram[at];
    // The margin keeps rounding from taking an eigenvalue beyond 1 or below 0, where the iteration diverges.
    for (let at = 0; at < gram.length; at++) gram[at] /= 1.02 * trace;
    for (let at = 0; at < gram.length; at += side + 1) [gram[at], factor[at]] = [gram[at] + 1e-6, 1];
    for (let iteration = 0; iteration < 5; iteration++) {
      const polynomial = times(gram, gram);
      for (let at = 0; at < gram.length; at++) polynomial[at] = QUINTIC[1] * gram[at] + QUINTIC[2] * polynomial[at];
      for (let at = 0; at < gram.length; at += side + 1) polynomial[at] += QUINTIC[0];
      [factor, gram] = [times(factor, polynomial), times(polynomial, times(gram, polynomial), gram.length, 1)];
    }
    return rows < columns ? times(factor, matrix, matrix.length, 1, columns) : times(matrix, factor);
  }
}
