// Neighbouring voxels of a scan are alike. So the right type makes the data smooth, and the right lengths of a row and of
// a slice are distances at which they suddenly resemble themselves.
import { seededRandom } from '../../volume/random';
import type { VoxelArray, VoxelType } from '../../volume/volume';
import { bytesPerSample, newSamples, swapBytes, type SampleType } from '../voxels/samples';

export interface SampleGuess {
  readonly type: VoxelType;
  readonly endian: 'little' | 'big';
  readonly values: VoxelArray;
}

/** The commoner first, since ties go to the first. */
const TYPES: readonly VoxelType[] = ['uint8', 'uint16', 'int16', 'int8', 'float32', 'int32', 'float64'];
const [SHORTEST_SIDE, LONGEST_SIDE] = [8, 4200];
/** Enough to tell one distance from the next in noisy data. */
const PAIRS = 1500;

function randomPlaces(count: number, below: number): number[] {
  const random = seededRandom(1);
  return below > 0 ? Array.from({ length: count }, () => Math.floor(random() * below)) : [];
}

function samplesOf(bytes: Uint8Array, type: SampleType, endian: SampleGuess['endian']) {
  const copy = new Uint8Array(bytes);
  if (endian === 'big') swapBytes(copy, bytesPerSample(type));
  return newSamples(type, copy.buffer);
}

/** Integers, when read as floats, are full of absurd magnitudes. */
const isPlausible = (value: number) => value === 0 || (Math.abs(value) > 1e-20 && Math.abs(value) < 1e12);

/** The bits for each byte that it would take to store the differences of neighbours. A float counts by its bits. */
function cost(runs: Uint8Array, type: VoxelType, endian: SampleGuess['endian']): number {
  const asBits = type === 'float32' ? 'int32' : type === 'float64' ? 'int64' : type;
  const values = samplesOf(runs, type, endian) as VoxelArray;
  if (asBits !== type && values.filter((value) => !isPlausible(value)).length > values.length / 20) return Infinity;
  const bits = samplesOf(runs, asBits, endian);
  let sum = 0;
  for (let at = 1; at < bits.length; at++) sum += Math.log2(1 + Math.abs(Number(bits[at]) - Number(bits[at - 1])));
  return sum / runs.length;
}

/** The reading under which the data would pack best. The number of bytes must be a multiple of eight. */
export function guessSamples(bytes: Uint8Array, stated: Partial<Omit<SampleGuess, 'values'>>): SampleGuess {
  const starts = randomPlaces(64, bytes.length / 8);
  const runs = Buffer.concat(starts.map((start) => bytes.subarray(8 * start, 8 * start + 1024)));
  const endians = stated.endian ? [stated.endian] : (['little', 'big'] as const);
  const { type, endian } = endians
    .flatMap((endian) =>
      (stated.type ? [stated.type] : TYPES).map((type) => ({ type, endian, bits: cost(runs, type, endian) })),
    )
    .reduce((least, next) => (next.bits < 0.995 * least.bits ? next : least));
  return { type, endian, values: samplesOf(bytes, type, endian) as VoxelArray };
}

/** The likeliest number of `step`s in one repeat of the data: columns for a step of 1, rows for a step of one row. */
export function guessRepeat(values: VoxelArray, step: number): number | undefined {
  const longest = Math.min(LONGEST_SIDE, Math.floor(values.length / step / 2));
  // The root keeps edges and outliers from deciding alone.
  const unlikeness = new Float64Array(longest + 2);
  for (const start of randomPlaces(PAIRS, values.length - unlikeness.length * step)) {
    for (let n = 0; n < unlikeness.length; n++) {
      unlikeness[n] += Math.sqrt(Math.abs(values[start] - values[start + n * step])) || 0;
    }
  }
  const isDip = (n: number) =>
    n >= SHORTEST_SIDE && unlikeness[n] < unlikeness[n - 1] && unlikeness[n] <= unlikeness[n + 1];
  const dips = [...unlikeness.keys()].filter(isDip).sort((a, b) => unlikeness[a] - unlikeness[b]);
  // A multiple of the true length may fit better, by noise or by being a whole small slice.
  return dips
    .slice(0, 8)
    .filter((n) => dips[0] % n === 0)
    .sort((a, b) => a - b)[0];
}
