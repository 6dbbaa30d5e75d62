import { createNet, cubicWeights, gatherNet, transformNet } from '../../bezier/bicubic';
import type { BezierSurface } from '../types';

/** A patch's frame on a square grid of parameters, to tell how near it is to folding. Node (i, j) is number n i + j. */
export class PatchJacobian {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  readonly alongU: Float64Array;
  readonly alongV: Float64Array;
  /** Unit normals averaged over each node's neighbours, which keep their sense across a small fold. */
  readonly normals: Float64Array;
  /** Each node's area element seen along its normal, over the mean element: 1 on a parallelogram, 0 at a fold. */
  readonly evenness: Float64Array;
  meanArea = 0.5;
  private readonly areas: Float64Array;
  private readonly net = createNet();

  constructor(
    private readonly surface: BezierSurface,
    readonly side: number,
  ) {
    const nodes = Array.from({ length: side }, (_, node) => node / (side - 1));
    const vectors = () => new Float64Array(3 * side * side);
    [this.values, this.slopes] = [cubicWeights(nodes), cubicWeights(nodes, 1)];
    [this.alongU, this.alongV, this.normals, this.areas] = [vectors(), vectors(), vectors(), vectors()];
    this.evenness = new Float64Array(side * side);
  }

  /** Returns the least evenness. */
  select(patch: number): number {
    const { net, values, slopes, alongU: a, alongV: b, areas, normals, evenness, side } = this;
    gatherNet(this.surface.pointsMm, this.surface.patches, patch, net);
    transformNet(slopes, net, values, a);
    transformNet(values, net, slopes, b);
    let total = 1e-100;
    for (let at = 0; at < areas.length; at += 3) {
      const x = (areas[at] = a[at + 1] * b[at + 2] - a[at + 2] * b[at + 1]);
      const y = (areas[at + 1] = a[at + 2] * b[at] - a[at] * b[at + 2]);
      const z = (areas[at + 2] = a[at] * b[at + 1] - a[at + 1] * b[at]);
      total += Math.sqrt(x * x + y * y + z * z);
    }
    this.meanArea = total / evenness.length;
    let least = Infinity;
    for (let i = 0, at = 0; i < side; i++) {
      for (let j = 0; j < side; j++, at += 3) {
        const west = i > 0 ? at - 3 * side : at;
        const east = i < side - 1 ? at + 3 * side : at;
        const south = j > 0 ? at - 3 : at;
        const north = j < side - 1 ? at + 3 : at;
        const x = areas[at] + areas[west] + areas[east] + areas[south] + areas[north];
        const y = areas[at + 1] + areas[west + 1] + areas[east + 1] + areas[south + 1] + areas[north + 1];
        const z = areas[at + 2] + areas[west + 2] + areas[east + 2] + areas[south + 2] + areas[north + 2];
        const unit = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
        normals[at] = x * unit;
        normals[at + 1] = y * unit;
        normals[at + 2] = z * unit;
        const share = ((x * areas[at] + y * areas[at + 1] + z * areas[at + 2]) * unit) / this.meanArea;
        evenness[side * i + j] = share;
        least = Math.min(least, share);
      }
    }
    return least;
  }
}
