// Feeds train.py. For each byte on standard input it reads the network's answers from the exchange file, writes the
// next batch of examples there, and replies with a byte.
import { openSync, readSync, writeSync } from 'node:fs';
import { CHANNEL_COUNT, CHANNELS, writeFeatures } from '../../src-core/region/clicks/features';
import { VIEW_CELLS } from '../../src-core/region/clicks/field-of-view';
import { logOddsFrom } from '../../src-core/region/clicks/belief';
import { cellMeans } from '../../src-core/region/resample';
import { subtract } from '../../src-core/volume/vec3';
import { Draws } from './draws';
import { episode, type Answer, type Example } from './episode';
import { generateScan, type GeneratedScan } from './scanner';

const SCANS_HELD = 48;
const EXAMPLES_PER_SCAN = 40;
/** Conversations turn stern after so many batches. */
const GENTLE_ROUNDS = 2800;
/** An example is the network's input, the true share of each cell, and the region's whole size in cells. */
const EXAMPLE_LENGTH = (CHANNEL_COUNT + 1) * VIEW_CELLS + 1;
/** An answer is the log-odds of each cell, and the overlap that the network expects of them. */
const ANSWER_LENGTH = VIEW_CELLS + 1;

const [path, batch, firstRound] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];
const exchange = openSync(path, 'r+');
const draws = new Draws(firstRound);
const scans: GeneratedScan[] = [];
const record = new Float32Array(EXAMPLE_LENGTH);
let served = 0;

function* examples(): Generator<Example, never, Answer> {
  for (;;) yield* episode(draws.oneOf(scans), draws, firstRound + served / batch > GENTLE_ROUNDS);
}

function writeExample({ volume, view, prompt, before, truth, whole }: Example, slot: number): void {
  writeFeatures(record, volume, view, prompt, before);
  const { size, origin } = truth.grid;
  const plane = size[0] * size[1];
  const slices = Array.from({ length: size[2] }, (_, k) => truth.state.subarray(k * plane, (k + 1) * plane));
  const shares = cellMeans(
    { size, slices, slope: 1, intercept: 0 },
    { ...view, origin: subtract(view.origin, origin) },
  );
  const extent = record.subarray(CHANNELS.extent * VIEW_CELLS);
  const least = prompt.boxMm ? 1 : -0.5;
  for (let cell = 0; cell < shares.length; cell++) if (extent[cell] < least) shares[cell] = 0;
  record.set(shares, CHANNEL_COUNT * VIEW_CELLS);
  record[EXAMPLE_LENGTH - 1] = whole ? truth.count / (view.step[0] * view.step[1] * view.step[2]) : -1;
  writeSync(exchange, record, 0, record.byteLength, slot * record.byteLength);
}

function readAnswer({ volume, view }: Example, slot: number): Answer {
  readSync(exchange, record, 0, 4 * ANSWER_LENGTH, 4 * (batch * EXAMPLE_LENGTH + slot * ANSWER_LENGTH));
  return { ...logOddsFrom(volume, view, record), quality: record[VIEW_CELLS] };
}

while (scans.length < batch) scans.push(generateScan(draws));
const streams = Array.from({ length: batch }, examples);
const asked: Example[] = [];
while (readSync(0, Buffer.alloc(1)) > 0) {
  streams.forEach((stream, slot) => {
    if (++served % EXAMPLES_PER_SCAN === 0 && scans.push(generateScan(draws)) > SCANS_HELD) scans.shift();
    asked[slot] = (asked[slot] ? stream.next(readAnswer(asked[slot], slot)) : stream.next()).value;
    writeExample(asked[slot], slot);
  });
  writeSync(1, '.');
}
