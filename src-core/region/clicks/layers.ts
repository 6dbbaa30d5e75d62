import { Workspace } from '../../edges/workspace';

/** A cube of places in the workspace, each with some channels. Strides are in bytes. */
export interface Tensor {
  readonly address: number;
  readonly side: number;
  readonly channels: number;
  readonly placeStrides: readonly [number, number, number];
  readonly channelStride: number;
}

/** The kernel computes so many channels at a time. */
const GROUP = 8;
/** A rectifier lets this share of a negative value through. */
const LEAK = 0.1;

function halfToFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  return (bits >> 15 ? -1 : 1) * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

/**
 * Lays a convolutional network out in WebAssembly memory, a layer at a time. Each layer takes the next weights, which
 * are 16-bit floats by z, y, x, input and output, followed by the biases.
 */
export class Layers {
  readonly workspace = new Workspace();
  private readonly floatOf = new Float32Array(2 ** 16).map((_, bits) => halfToFloat(bits));
  private readonly placeTables = new Map<string, number>();
  private taken = 0;
  private calls: number[][] = [];

  constructor(private readonly weights: Uint16Array) {}

  get unusedWeights(): number {
    return this.weights.length - this.taken;
  }

  /** A tensor whose channels lie one after another. */
  planar(side: number, channels: number): Tensor {
    const address = this.workspace.allocate(channels * side ** 3);
    return { address, side, channels, placeStrides: [4, 4 * side, 4 * side ** 2], channelStride: 4 * side ** 3 };
  }

  /** A kernel of 1 or 3 keeps the side, and one of 2 halves it. The result is rectified, after `skip` is added. */
  convolve(source: Tensor, kernel: 1 | 2 | 3, channels: number, skip?: Tensor, leak = LEAK): Tensor {
    const target = this.interleaved(kernel === 2 ? source.side / 2 : source.side, channels);
    const places = [this.places(target, target.side, 1), this.places(source, target.side, kernel === 2 ? 2 : 1)];
    this.addCalls(source, kernel, channels, places, target.side, leak, (first) => [target, skip, 4 * first]);
    return target;
  }

  /** Each place gives the values of the eight that it is split into, which are added to `skip` and rectified. */
  upsample(source: Tensor, skip: Tensor): Tensor {
    const { side, channels, placeStrides } = skip;
    const target = this.interleaved(side, channels);
    const places = [this.places(target, source.side, 2), this.places(source, source.side, 1)];
    this.addCalls(source, 1, 8 * channels, places, source.side, LEAK, (first) => {
      const part = Math.floor(first / channels);
      const shift = placeStrides.reduce((sum, stride, axis) => sum + stride * ((part >> axis) & 1), 0);
      return [target, skip, shift + 4 * (first % channels)];
    });
    return target;
  }

  residual(source: Tensor): Tensor {
    return this.convolve(this.convolve(source, 3, source.channels), 3, source.channels, source);
  }

  /** A function that runs the layers that were added since the last call. */
  compile(): () => void {
    const { calls, workspace } = this;
    this.calls = [];
    return () => calls.forEach((values) => workspace.kernels.networkLayer(...values));
  }

  /** A tensor whose channels lie side by side, within a rim of zeros that a kernel of 3 can reach into. */
  private interleaved(side: number, channels: number): Tensor {
    const placeStrides = [4 * channels, 4 * channels * (side + 2), 4 * channels * (side + 2) ** 2] as const;
    const corner = this.workspace.allocate(channels * (side + 2) ** 3);
    return {
      address: corner + placeStrides[0] + placeStrides[1] + placeStrides[2],
      side,
      channels,
      placeStrides,
      channelStride: 4,
    };
  }

  /** The offsets of a cube of places, `stride` apart. The last is repeated up to a multiple of 4. */
  private places({ placeStrides: [x, y, z] }: Tensor, side: number, stride: number): number {
    const key = [x, y, side, stride].join();
    const table =
      this.placeTables.get(key) ??
      this.workspace.place(
        new Int32Array(side ** 3 + 3).map((_, at) => {
          const place = Math.min(at, side * side * side - 1);
          const row = Math.floor(place / side);
          return stride * (x * (place % side) + y * (row % side) + z * Math.floor(row / side));
        }),
      );
    this.placeTables.set(key, table);
    return table;
  }

  private addCalls(
    source: Tensor,
    kernel: number,
    outputs: number,
    [targetPlaces, sourcePlaces]: number[],
    side: number,
    leak: number,
    destinationOf: (firstOutput: number) => [Tensor, Tensor | undefined, number],
  ): void {
    const { workspace, weights, floatOf, taken } = this;
    const { channels, placeStrides, channelStride } = source;
    const tapCount = kernel ** 3 * channels;
    const taps = workspace.place(
      new Int32Array(tapCount).map((_, tap) => {
        const along = (axis: number) => (Math.floor(tap / channels / kernel ** axis) % kernel) - (kernel === 3 ? 1 : 0);
        return placeStrides.reduce((sum, stride, axis) => sum + stride * along(axis), channelStride * (tap % channels));
      }),
    );
    const count = 4 * Math.ceil(side ** 3 / 4);
    for (let first = 0; first < outputs; first += GROUP) {
      const group = new Float32Array(GROUP * (tapCount + 1));
      for (let at = 0; at < group.length; at++)
        group[at] = floatOf[weights[taken + (at >> 3) * outputs + first + (at & 7)]];
      const [target, skip, shift] = destinationOf(first);
      const to = [target.address + shift, targetPlaces, skip ? skip.address + shift : 0];
      this.calls.push([...to, source.address, sourcePlaces, count, taps, tapCount, workspace.place(group), leak]);
    }
    this.taken += (tapCount + 1) * outputs;
  }
}
