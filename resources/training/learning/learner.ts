import { clickArchitecture } from '../../../src-core/region/clicks/network/architecture';
import { WEIGHT_UNIT } from '../../../src-core/region/clicks/network/inference';
import { GROUP } from '../../../src-core/region/clicks/network/layers';
import { clamp } from '../../../src-core/region/statistics';
import type { Draws } from '../draws';
import { Backpropagation } from './backpropagation';
import type { Kernels } from './kernels';
import { judge, type Example } from './loss';
import { Optimiser } from './optimiser';
import { Replay } from './replay';

/** A step takes so many new examples, each with five from the replay. */
const NEW_IN_BATCH = 3;
/** The rate rises over so many steps, and then falls evenly to zero. */
const [WARM_UP, PEAK_RATE] = [30, 5e-3];
/** The weights that are handed out are a running mean over about so many steps. */
const AVERAGED_STEPS = 200;

/** A network that learns from each example that it answers. */
export class Learner {
  private readonly network: Backpropagation;
  private readonly optimiser: Optimiser;
  private readonly replay: Replay;
  private readonly averages: Float32Array[];
  private answered = 0;

  /** It starts from `earlier` weights if there are any. */
  constructor(kernels: Kernels, draws: Draws, earlier?: Int16Array) {
    const architecture = clickArchitecture();
    this.network = new Backpropagation(architecture, kernels);
    const { parameters } = this.network;
    this.optimiser = new Optimiser(architecture, parameters, kernels);
    this.optimiser.randomise(draws);
    // Most cells lie outside the region.
    parameters.find(({ layer }) => layer.target === architecture.outputs[0])?.weights.fill(-3, -GROUP, -GROUP + 8);
    let taken = 0;
    for (const { weights } of parameters)
      for (let at = 0; earlier && at < weights.length; at++) weights[at] = earlier[taken++] / WEIGHT_UNIT;
    this.averages = parameters.map(({ weights }) => weights.slice());
    this.network.reload();
    this.replay = new Replay(draws);
  }

  /** `progress` goes from 0 to 1 over the whole training. */
  answer(example: Example, progress: number): ReturnType<typeof judge> {
    const { replay } = this;
    replay.add(example);
    const [judged] = this.learnFrom([example, replay.draw()]);
    for (let pair = 0; pair < 2; pair++) this.learnFrom([replay.draw(), replay.draw()]);
    const steps = ++this.answered / NEW_IN_BATCH;
    if (!Number.isInteger(steps)) return judged;
    this.optimiser.step(PEAK_RATE * Math.min(steps / WARM_UP, 1 - progress));
    this.network.reload();
    if (steps % 10 === 0) this.average(10 / Math.min(steps, AVERAGED_STEPS));
    return judged;
  }

  /** The weights as `Inference` takes them. */
  get weights(): Int16Array {
    const all = this.averages.flatMap((average) => Array.from(average));
    return Int16Array.from(all, (weight) => clamp(Math.round(WEIGHT_UNIT * weight), -32767, 32767));
  }

  private learnFrom(pair: readonly Example[]): ReturnType<typeof judge>[] {
    const outputs = this.network.forward(pair.map(({ features }) => features));
    const judged = pair.map((example, at) => judge(example, outputs[at]));
    this.network.backward(judged.map(({ derivatives }) => derivatives));
    return judged;
  }

  private average(share: number): void {
    this.network.parameters.forEach(({ weights }, layer) => {
      const average = this.averages[layer];
      for (let at = 0; at < weights.length; at++) average[at] += share * (weights[at] - average[at]);
    });
  }
}
