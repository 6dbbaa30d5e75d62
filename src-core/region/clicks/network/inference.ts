import { KernelMemory } from '../../../kernels/kernel-memory';
import { FEATURE_UNIT } from './input';
import type { Architecture } from './architecture';
import { NETWORK_KERNELS } from './kernels';
import { GROUP, inputsOf, lengthOf, outputsOf, productOf, type Layer, type Tensor } from './layers';

/** The network runs on 16-bit integers, which is fast and gives the same bits on every processor. These stand for 1. */
const VALUE_UNIT = 2 ** 8;
export const WEIGHT_UNIT = 2 ** 12;
/** The kernel computes so many outputs at so many places at a time. */
const [KERNEL_OUTPUTS, KERNEL_PLACES] = [8, 4];

/** Runs a network in WebAssembly. Each layer takes the next weights: a row for each input, and then a row of biases. */
export class Inference {
  private readonly memory = new KernelMemory();
  private readonly kernels = NETWORK_KERNELS.instantiate(this.memory);
  private readonly addresses = new Map<Tensor, number>();
  private readonly calls: number[][] = [];

  constructor(
    private readonly architecture: Architecture,
    weights: Int16Array,
  ) {
    let taken = 0;
    for (const layer of architecture.layers)
      this.addCalls(layer, weights.subarray(taken, (taken += (inputsOf(layer) + 1) * outputsOf(layer))));
    if (taken !== weights.length) throw new Error('The weights of the click network do not fit its layers.');
  }

  /** The values of each output. */
  run(features: Int8Array): Float32Array[] {
    const { input, outputs } = this.architecture;
    this.valuesOf(input).set(features);
    for (const values of this.calls) this.kernels.networkLayer(...values);
    return outputs.map((output) => {
      const values = new Float32Array(this.valuesOf(output));
      for (let at = 0; at < values.length; at++) values[at] /= VALUE_UNIT;
      return values;
    });
  }

  private addressOf(tensor: Tensor): number {
    const address = this.addresses.get(tensor) ?? this.memory.allocate(lengthOf(tensor) / 2);
    this.addresses.set(tensor, address);
    return address;
  }

  private valuesOf(tensor: Tensor): Int16Array {
    return new Int16Array(this.memory.memory.buffer, this.addressOf(tensor), lengthOf(tensor));
  }

  /** The address of a table of offsets in bytes, whose last is repeated up to a length. */
  private table(offsets: Int32Array, length: number): number {
    const bytes = new Int32Array(length).fill(2 * offsets[offsets.length - 1]);
    for (let at = 0; at < offsets.length; at++) bytes[at] = 2 * offsets[at];
    return this.memory.place(bytes);
  }

  private addCalls(layer: Layer, weights: Int16Array): void {
    const { sourcePlaces, runs, runLength, targetPlaces, groups } = productOf(layer);
    const [inputs, outputs] = [inputsOf(layer), outputsOf(layer)];
    const count = KERNEL_PLACES * Math.ceil(sourcePlaces.length / KERNEL_PLACES);
    const to = this.table(targetPlaces, count);
    const from = [this.addressOf(layer.source), this.table(sourcePlaces, count), count, this.table(runs, runs.length)];
    const sumUnit = WEIGHT_UNIT * (layer.source === this.architecture.input ? FEATURE_UNIT : VALUE_UNIT);
    const shifts = [Math.log2(sumUnit / VALUE_UNIT), Math.log2(1 / layer.leak)];
    for (let first = 0; first < outputs; first += KERNEL_OUTPUTS) {
      const pairs = new Int32Array(KERNEL_OUTPUTS * (inputs / 2 + 1));
      for (let output = 0; output < KERNEL_OUTPUTS; output++) {
        let [at, taken] = [output, first + output];
        for (let input = 0; input < inputs; input += 2, at += KERNEL_OUTPUTS, taken += 2 * outputs)
          pairs[at] = (weights[taken] & 0xffff) | (weights[taken + outputs] << 16);
        // Half a step is added to the bias, so that the kernel's shift rounds to the nearest.
        pairs[at] = (weights[taken] * sumUnit) / WEIGHT_UNIT + sumUnit / VALUE_UNIT / 2;
      }
      const offset = 2 * (groups[Math.floor(first / GROUP)] + (first % GROUP));
      const [target, skip] = [layer.target, layer.skip].map((tensor) => (tensor ? this.addressOf(tensor) + offset : 0));
      this.calls.push([target, to, skip, ...from, runs.length, runLength, this.memory.place(pairs), ...shifts]);
    }
  }
}
