import { readFileSync } from 'node:fs';
import type { Volume } from '../../volume/volume';
import type { Search } from '../subvolume';
import { honouring, logOddsFrom, seededPart } from './belief';
import { featuresOf, type Question } from './network/features';
import type { LogOdds } from './log-odds';
import { clickArchitecture } from './network/architecture';
import { readOutputs, type NetworkOutput } from './network/head';
import { Inference } from './network/inference';
import { CHANNEL_COUNT } from './network/input';

export interface Prediction extends LogOdds {
  /** The Dice overlap that the network expects between this and the whole region. */
  readonly quality: number;
}

let inference: Inference | undefined;

function loadNetwork(): Inference {
  const { buffer, byteOffset, length } = readFileSync(new URL('./weights.bin', import.meta.url));
  return new Inference(clickArchitecture(), new Int16Array(buffer, byteOffset, length / 2));
}

/** The network's output, made to agree with the clicks. A whole region keeps only what hangs together with a seed. */
export function predictionFrom(volume: Volume, { view, prompt, aim }: Question, output: NetworkOutput): Prediction {
  const honoured = honouring(logOddsFrom(volume, view, output.logOdds), prompt);
  return { ...(aim === 'detail' ? honoured : seededPart(honoured, prompt)), quality: output.quality };
}

function outputFor({ heartbeat }: Search, features: Int8Array): NetworkOutput {
  heartbeat();
  inference ??= loadNetwork();
  return readOutputs(features, inference.run(features));
}

export function ask(search: Search, question: Question): Prediction {
  return predictionFrom(search.volume, question, outputFor(search, featuresOf(search.volume, question)));
}

/** The mean of the answers for a view and for its mirror image, which errs less than either. */
export function askTwice(search: Search, question: Question): Prediction {
  const features = featuresOf(search.volume, question);
  const mirrored = new Int8Array(features.length);
  for (let at = 0, to = features.length - CHANNEL_COUNT; to >= 0; to -= CHANNEL_COUNT)
    for (let channel = 0; channel < CHANNEL_COUNT; channel++) mirrored[to + channel] = features[at++];
  const [output, { logOdds }] = [outputFor(search, features), outputFor(search, mirrored)];
  logOdds.reverse();
  for (let cell = 0; cell < logOdds.length; cell++) logOdds[cell] = (logOdds[cell] + output.logOdds[cell]) / 2;
  return predictionFrom(search.volume, question, { ...output, logOdds });
}
