/** A cube of places whose channels lie side by side, within a rim of zeros that a kernel of 3 can reach into. */
export interface Tensor {
  readonly side: number;
  readonly channels: number;
  readonly rim: 0 | 1;
}

/** target = max(x, leak x), where x is a convolution of the source, plus a bias and any skip. */
export interface Layer {
  readonly source: Tensor;
  readonly target: Tensor;
  readonly skip?: Tensor;
  /** A kernel of 2 halves the side. Where the side doubles, each place gives the values of eight (Shi et al. 2016). */
  readonly kernel: 1 | 2 | 3;
  readonly leak: number;
}

/**
 * A layer as one product of matrices, in offsets from the start of each tensor. At place p the inputs are `runLength`
 * values from each of sourcePlaces[p] + runs[r], and GROUP outputs go to each of targetPlaces[p] + groups[g].
 */
export interface Product {
  readonly sourcePlaces: Int32Array;
  readonly runs: Int32Array;
  readonly runLength: number;
  readonly targetPlaces: Int32Array;
  readonly groups: Int32Array;
}

export const GROUP = 16;
/** A rectifier lets this share of a negative value through. */
const LEAK = 1 / 8;

export const lengthOf = ({ side, channels, rim }: Tensor): number => channels * (side + 2 * rim) ** 3;
export const inputsOf = ({ source, kernel }: Layer): number => kernel ** 3 * source.channels;
export const outputsOf = ({ source, target }: Layer): number => (target.side > source.side ? 8 : 1) * target.channels;

/** The offsets of a cube of places, `stride` apart, whose first lies `shift` places along each axis from the corner. */
function offsetsIn({ side, channels, rim }: Tensor, count: number, stride: number, shift: number): Int32Array {
  const offsets = new Int32Array(count ** 3);
  const width = side + 2 * rim;
  for (let z = 0, at = 0; z < count; z++) {
    for (let y = 0; y < count; y++) {
      const row = width * (stride * y + shift + width * (stride * z + shift));
      for (let x = 0; x < count; x++) offsets[at++] = channels * (stride * x + shift + row);
    }
  }
  return offsets;
}

export function productOf(layer: Layer): Product {
  const { source, target, kernel } = layer;
  const count = Math.min(source.side, target.side);
  const parts = offsetsIn(target, target.side / count, 1, 0);
  return {
    sourcePlaces: offsetsIn(source, count, source.side / count, source.rim),
    runs: offsetsIn(source, kernel, 1, kernel === 3 ? -1 : 0).filter((_, tap) => tap % kernel === 0),
    runLength: kernel * source.channels,
    targetPlaces: offsetsIn(target, count, target.side / count, target.rim),
    groups: new Int32Array(outputsOf(layer) / GROUP).map(
      (_, group) => parts[Math.floor((GROUP * group) / target.channels)] + ((GROUP * group) % target.channels),
    ),
  };
}

/** Collects the layers of a network, in the order in which they run. */
export class LayerList {
  readonly layers: Layer[] = [];

  convolve(source: Tensor, kernel: 1 | 2 | 3, channels: number, skip?: Tensor): Tensor {
    const side = kernel === 2 ? source.side / 2 : source.side;
    return this.add({ source, target: { side, channels, rim: 1 }, skip, kernel, leak: LEAK });
  }

  residual(source: Tensor): Tensor {
    return this.convolve(this.convolve(source, 3, source.channels), 3, source.channels, source);
  }

  upsample(source: Tensor, skip: Tensor): Tensor {
    return this.add({ source, target: { ...skip }, skip, kernel: 1, leak: LEAK });
  }

  /** A linear layer, whose values are read from outside. */
  output(source: Tensor): Tensor {
    return this.add({ source, target: { side: source.side, channels: GROUP, rim: 0 }, kernel: 1, leak: 1 });
  }

  private add(layer: Layer): Tensor {
    this.layers.push(layer);
    return layer.target;
  }
}
