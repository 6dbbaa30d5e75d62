import { CHANNEL_COUNT, VIEW_CELLS, VIEW_SIDE } from '../../../src-core/region/clicks/network/input';
import type { Draws } from '../draws';
import type { Example } from './loss';

/** About 6 GB of them. */
const EXAMPLES_HELD = 3000;

/** Recent examples, to be shown again under any of the cube's 48 symmetries. That costs far less than making new ones. */
export class Replay {
  private readonly held: Example[] = [];
  /** Two examples are in use at a time. */
  private readonly rooms = [0, 1].map(() => ({
    features: new Int8Array(CHANNEL_COUNT * VIEW_CELLS),
    shares: new Uint8Array(VIEW_CELLS),
  }));

  constructor(private readonly draws: Draws) {}

  add(example: Example): void {
    if (this.held.push(example) > EXAMPLES_HELD) this.held.shift();
  }

  draw(): Example {
    const { draws, held } = this;
    const example = held[draws.integer(0, held.length - 1)];
    const [room] = this.rooms.reverse();
    const strides = [1, VIEW_SIDE, VIEW_SIDE ** 2];
    const turned = [2, 1, 0].map((last) => draws.sign() * strides.splice(draws.integer(0, last), 1)[0]);
    const corner = turned.reduce((sum, stride) => sum + Math.max(-stride, 0) * (VIEW_SIDE - 1), 0);
    const [from, to] = [new Int32Array(example.features.buffer), new Int32Array(room.features.buffer)];
    const [alongX, alongY, alongZ] = turned;
    for (let z = 0, cell = 0; z < VIEW_SIDE; z++) {
      for (let y = 0; y < VIEW_SIDE; y++) {
        for (let x = 0, source = corner + y * alongY + z * alongZ; x < VIEW_SIDE; x++, cell++, source += alongX) {
          room.shares[cell] = example.shares[source];
          // A cell's sixteen features are four words.
          to[4 * cell] = from[4 * source];
          to[4 * cell + 1] = from[4 * source + 1];
          to[4 * cell + 2] = from[4 * source + 2];
          to[4 * cell + 3] = from[4 * source + 3];
        }
      }
    }
    return { ...room, regionCells: example.regionCells };
  }
}
