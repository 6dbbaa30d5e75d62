import { CHANNEL_COUNT, CHANNELS } from './features';
import { VIEW_CELLS, VIEW_SIDE } from './field-of-view';
import { Layers, type Tensor } from './layers';

export interface NetworkOutput {
  readonly logOdds: Float32Array;
  /** The Dice overlap that the network expects between its answer and the whole region. */
  readonly quality: number;
}

/** The leak of a rectifier that changes nothing. */
const LINEAR = 1;

const sigmoid = (logOdds: number) => 1 / (1 + Math.exp(-logOdds));

/** A small 3D U-Net (Çiçek et al. 2016). resources/training/network.py defines the same layers, and trains them. */
export class ClickNetwork {
  private readonly layers: Layers;
  private readonly tensors: Record<'input' | 'deepest' | 'head' | 'summary' | 'verdict', Tensor>;
  private readonly segment: () => void;
  private readonly judge: () => void;

  constructor(weights: Uint16Array) {
    const layers = (this.layers = new Layers(weights));
    const input = layers.planar(VIEW_SIDE, CHANNEL_COUNT);
    const squeezed = layers.convolve(layers.convolve(input, 2, 32), 1, 16);
    const x1 = layers.convolve(squeezed, 3, 16, squeezed);
    const x2 = layers.residual(layers.convolve(x1, 2, 32));
    const x3 = layers.residual(layers.convolve(x2, 2, 64));
    const deepest = layers.residual(layers.convolve(x3, 2, 64));
    const y3 = layers.residual(layers.upsample(deepest, x3));
    const y2 = layers.residual(layers.upsample(y3, x2));
    const y1 = layers.upsample(y2, x1);
    const head = layers.convolve(layers.convolve(y1, 3, 16, y1), 1, 16, undefined, LINEAR);
    this.segment = layers.compile();
    const summary = layers.planar(1, deepest.channels + 8);
    const verdict = layers.convolve(layers.convolve(summary, 1, 32), 1, 8, undefined, LINEAR);
    this.judge = layers.compile();
    this.tensors = { input, deepest, head, summary, verdict };
    if (layers.unusedWeights) throw new Error('The weights of the click network do not fit its layers.');
  }

  /** Where the features are to be written. */
  get input(): Float32Array {
    return this.layers.workspace.floatsAt(this.tensors.input.address, CHANNEL_COUNT * VIEW_CELLS);
  }

  run(): NetworkOutput {
    this.segment();
    const { input } = this;
    const { floats } = this.layers.workspace;
    const { address, placeStrides } = this.tensors.head;
    const logOdds = new Float32Array(VIEW_CELLS);
    const [contrasts, connections, extents] = [CHANNELS.contrast, CHANNELS.connected, CHANNELS.extent].map((channel) =>
      input.subarray(channel * VIEW_CELLS),
    );
    const [alongX, alongY, alongZ] = placeStrides;
    const onFace = (cell: number) => (cell < 2 || cell >= VIEW_SIDE - 2 ? 1 : 0);
    let [total, squares, onFaces] = [1, 0, 0];
    for (let z = 0, cell = 0; z < VIEW_SIDE; z++) {
      for (let y = 0; y < VIEW_SIDE; y++) {
        const faces = onFace(y) + onFace(z);
        for (let x = 0; x < VIEW_SIDE; x++, cell++) {
          // A block has a value for each of its cells, and three weights for the cells' own features.
          const block = (address + (x >> 1) * alongX + (y >> 1) * alongY + (z >> 1) * alongZ) >> 2;
          const contrast = contrasts[cell];
          const own = floats[block + (x & 1) + 2 * (y & 1) + 4 * (z & 1)];
          const odds =
            own +
            floats[block + 8] * contrast +
            floats[block + 9] * Math.abs(contrast) +
            floats[block + 10] * connections[cell];
          logOdds[cell] = odds;
          if (extents[cell] === -1 || odds < -12) continue;
          const p = sigmoid(odds);
          total += p;
          squares += p * p;
          onFaces += p * (faces + onFace(x));
        }
      }
    }
    const figures = [8 * (squares / total - 0.7), Math.log(total / 4000) / 2, Math.sqrt(onFaces / total ** (2 / 3))];
    return { logOdds, quality: this.qualityFrom(figures) };
  }

  /** From the mean of the deepest layer, and the answer's decisiveness, size and contact with the view's faces. */
  private qualityFrom(figures: number[]): number {
    const { workspace } = this.layers;
    const { deepest, summary, verdict } = this.tensors;
    const values = workspace.floatsAt(summary.address, summary.channels).fill(0);
    const { side, channels, placeStrides } = deepest;
    for (let place = 0; place < side ** 3; place++) {
      const offset = placeStrides.reduce(
        (sum, stride, axis) => sum + stride * (Math.floor(place / side ** axis) % side),
        0,
      );
      workspace.floatsAt(deepest.address + offset, channels).forEach((value, at) => (values[at] += value / side ** 3));
    }
    values.set(figures, channels);
    this.judge();
    return sigmoid(workspace.floats[verdict.address / 4]);
  }
}
