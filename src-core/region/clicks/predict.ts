import type { CellGrid } from '../cell-grid';
import type { Search } from '../subvolume';
import { logOddsFrom } from './belief';
import { writeFeatures, type LogOdds, type Prompt } from './features';
import { ClickNetwork } from './network';
import { WEIGHTS_BASE64 } from './weights.generated';

export interface Prediction extends LogOdds {
  /** The Dice overlap that the network expects between this and the whole region. */
  readonly quality: number;
}

let network: ClickNetwork | undefined;

function loadNetwork(): ClickNetwork {
  const { buffer, byteOffset, length } = Buffer.from(WEIGHTS_BASE64, 'base64');
  return new ClickNetwork(new Uint16Array(buffer, byteOffset, length / 2));
}

/** What the network makes of the prompt in one view, given what was believed before. */
export function predict({ volume, heartbeat }: Search, view: CellGrid, prompt: Prompt, before?: LogOdds): Prediction {
  heartbeat();
  network ??= loadNetwork();
  writeFeatures(network.input, volume, view, prompt, before);
  const { logOdds, quality } = network.run();
  return { ...logOddsFrom(volume, view, logOdds), quality };
}
