import { FEATURE_UNIT } from '../../../src-core/region/clicks/network/input';
import type { Architecture } from '../../../src-core/region/clicks/network/architecture';
import {
  GROUP,
  inputsOf,
  lengthOf,
  outputsOf,
  productOf,
  type Layer,
  type Product,
  type Tensor,
} from '../../../src-core/region/clicks/network/layers';
import type { Bfloats, Kernels, ProductArguments } from './kernels';

/** A layer's weights, with a row for each input and then a row of biases, and the gradient of the loss by each. */
export interface Parameters {
  readonly layer: Layer;
  readonly weights: Float32Array;
  readonly gradient: Float32Array;
}

/** A product over both examples, with its weights as the kernel wants them. */
interface Pass {
  readonly product: ProductArguments;
  readonly order: Int32Array;
  readonly packed: Bfloats;
}

const KERNEL_PLACES = 12;

/** A kernel is slower on vectors that straddle a cache line, but only WebAssembly memory is known to start on one. */
const aligned = (bytes: number) => new WebAssembly.Memory({ initial: Math.ceil(bytes / 2 ** 16) }).buffer;
const bfloats = (length: number): Bfloats => new Uint16Array(aligned(2 * length), 0, length);

const argumentsOf = ({ sourcePlaces, runs, runLength, targetPlaces, groups }: Product): ProductArguments => [
  sourcePlaces,
  runs,
  runLength,
  targetPlaces,
  groups,
];

/** `weightAt` gives the index in the layer's weights for an input and an output of the product. */
function passOf(product: Product, from: Tensor, to: Tensor, weightAt: (input: number, output: number) => number): Pass {
  const inputs = product.runs.length * product.runLength;
  const order = new Int32Array(inputs * GROUP * product.groups.length).map((_, at) => {
    const pair = Math.floor(at / (2 * GROUP));
    return weightAt(((2 * pair) % inputs) + (at & 1), GROUP * Math.floor((2 * pair) / inputs) + ((at >> 1) % GROUP));
  });
  const ofBoth = (places: Int32Array, tensor: Tensor) =>
    new Int32Array(KERNEL_PLACES * Math.ceil((2 * places.length) / KERNEL_PLACES)).map((_, at) =>
      at < places.length ? places[at] : lengthOf(tensor) + places[Math.min(at - places.length, places.length - 1)],
    );
  const [sourcePlaces, targetPlaces] = [ofBoth(product.sourcePlaces, from), ofBoth(product.targetPlaces, to)];
  return { product: argumentsOf({ ...product, sourcePlaces, targetPlaces }), order, packed: bfloats(order.length) };
}

/** The adjoint of a layer, which takes errors from its target to its source. */
function backwardPass(layer: Layer): Pass {
  const { source, target, kernel } = layer;
  const outputs = outputsOf(layer);
  if (kernel === 3) {
    const mirrored = productOf({ ...layer, source: target, target: source });
    const tapOf = (input: number) => 26 - Math.floor(input / outputs);
    return passOf(mirrored, target, source, (input, output) => (tapOf(input) * source.channels + output) * outputs + (input % outputs)); // prettier-ignore
  }
  const { sourcePlaces, runs, runLength, targetPlaces, groups } = productOf(layer);
  const inputGroups = new Int32Array(inputsOf(layer) / GROUP).map(
    (_, group) => runs[Math.floor((GROUP * group) / runLength)] + ((GROUP * group) % runLength),
  );
  return passOf(
    { sourcePlaces: targetPlaces, runs: groups, runLength: GROUP, targetPlaces: sourcePlaces, groups: inputGroups },
    target,
    source,
    (input, output) => output * outputs + input,
  );
}

/** Runs a network forwards and backwards in bfloat16, on two examples at a time. */
export class Backpropagation {
  readonly parameters: readonly Parameters[];
  private readonly stages: (Parameters & { single: ProductArguments; forward: Pass; backward?: Pass })[];
  private readonly tensors = new Map<Tensor, { values: Bfloats; errors: Bfloats }>();
  private readonly interleaved: Uint32Array[];

  constructor(
    private readonly architecture: Architecture,
    private readonly kernels: Kernels,
  ) {
    const { input, layers } = architecture;
    this.parameters = this.stages = layers.map((layer) => {
      const [product, outputs] = [productOf(layer), outputsOf(layer)];
      const length = (inputsOf(layer) + 1) * outputs;
      return {
        layer,
        weights: new Float32Array(aligned(4 * length), 0, length),
        gradient: new Float32Array(aligned(4 * length), 0, length),
        single: argumentsOf(product),
        forward: passOf(product, layer.source, layer.target, (from, to) => from * outputs + to),
        backward: layer.source === input ? undefined : backwardPass(layer),
      };
    });
    const longest = Math.max(...layers.flatMap(({ source, target }) => [lengthOf(source), lengthOf(target)]));
    this.interleaved = [0, 1].map(() => new Uint32Array(aligned(4 * longest)));
  }

  /** Makes a change to the weights count. */
  reload(): void {
    for (const { weights, forward, backward } of this.stages)
      for (const pass of [forward, backward]) if (pass) this.kernels.pack(pass.packed, weights, pass.order);
  }

  /** The values of each output, for each of the two examples. */
  forward(features: readonly Int8Array[]): Float32Array[][] {
    const { input, outputs } = this.architecture;
    features.forEach((bytes, example) =>
      this.kernels.widen(this.of(input).values.subarray(example * bytes.length), bytes, 1 / FEATURE_UNIT),
    );
    for (const { layer, weights, forward } of this.stages) {
      const [source, target] = [this.of(layer.source).values, this.of(layer.target).values];
      const [skip, biases] = [layer.skip && this.of(layer.skip).values, weights.subarray(-outputsOf(layer))];
      this.kernels.convolve(...forward.product, source, target, skip, forward.packed, biases, layer.leak);
    }
    return features.map((_, example) =>
      outputs.map((output) => {
        const values = this.of(output).values.subarray(example * lengthOf(output));
        const bits = new Int32Array(lengthOf(output));
        for (let at = 0; at < bits.length; at++) bits[at] = values[at] << 16;
        return new Float32Array(bits.buffer);
      }),
    );
  }

  /** Adds to the gradients, given the derivatives of the loss by what `forward` last returned. */
  backward(derivatives: readonly Float32Array[][]): void {
    const { kernels, interleaved } = this;
    for (const { layer } of this.stages) this.of(layer.target).errors.fill(0);
    this.architecture.outputs.forEach((output, at) =>
      derivatives.forEach((ofExample, example) => {
        const errors = this.of(output).errors.subarray(example * lengthOf(output));
        const bits = new Int32Array(ofExample[at].buffer);
        for (let place = 0; place < bits.length; place++) errors[place] = (bits[place] + 0x8000) >> 16;
      }),
    );
    for (const { layer, gradient, single, backward } of this.stages.toReversed()) {
      const [source, target] = [this.of(layer.source), this.of(layer.target)];
      kernels.unrectify(target.errors, target.values, layer.skip && this.of(layer.skip).errors, layer.leak);
      kernels.interleave(interleaved[0], source.values);
      kernels.interleave(interleaved[1], target.errors);
      kernels.correlate(...single, interleaved[0].subarray(0, lengthOf(layer.source)), interleaved[1], gradient);
      if (backward)
        kernels.convolve(
          ...backward.product,
          target.errors,
          source.errors,
          source.errors,
          backward.packed,
          undefined,
          1,
        );
    }
  }

  private of(tensor: Tensor): { values: Bfloats; errors: Bfloats } {
    const length = 2 * lengthOf(tensor);
    const both = this.tensors.get(tensor) ?? { values: bfloats(length), errors: bfloats(length) };
    this.tensors.set(tensor, both);
    return both;
  }
}
