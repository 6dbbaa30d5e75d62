import { SimulatedUser } from '../../../resources/training/simulated-user';
import { InputError } from '../../../src-core/errors';
import { seededRandom } from '../../../src-core/volume/random';
import { indexOf } from './tools';

export const CLICKS = 6;
const CANDIDATES = 4;
/** The Dice overlap at which the user stops correcting. */
const SATISFIED = 0.93;

/** A mask of the scan's voxels, on a grid of voxels that may reach beyond the scan. */
function maskOn({ origin, size }, volume, mask) {
  const part = new Uint8Array(size[0] * size[1] * size[2]);
  const [first, end] = [Math.max(origin[0], 0), Math.min(origin[0] + size[0], volume.size[0])];
  for (let k = Math.max(origin[2], 0); k < Math.min(origin[2] + size[2], volume.size[2]); k++) {
    for (let j = Math.max(origin[1], 0); j < Math.min(origin[1] + size[1], volume.size[1]); j++) {
      const row = mask.subarray(indexOf(volume, [first, j, k]), indexOf(volume, [end, j, k]));
      part.set(row, indexOf({ size }, [first - origin[0], j - origin[1], k - origin[2]]));
    }
  }
  return part;
}

function overlapOf({ volume, reference }, mask) {
  const near = maskOn(reference.grid, volume, mask);
  let [found, shared] = [0, 0];
  for (let at = 0; at < mask.length; at++) found += mask[at];
  for (let at = 0; at < near.length; at++) shared += near[at] & reference.state[at];
  return { dice: (2 * shared) / (found + reference.count), spill: (found - shared) / reference.count };
}

function attempt(run) {
  try {
    return run();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The result of each click. A click that is refused is spent, and taken back. */
export function play(target, tool, box, randomSeed) {
  const { volume, reference } = target;
  const user = new SimulatedUser(reference, seededRandom(randomSeed));
  const [tried, kept, results] = [[], [], []];
  let result = { mask: new Uint8Array(indexOf(volume, [0, 0, volume.size[2]])), warnings: [] };
  for (let click = user.firstClick(); click; click = user.correction(maskOn(user.grid, volume, result.mask), tried)) {
    tried.push(click);
    const start = performance.now();
    const answer = attempt(() => tool(volume, [...kept, click], box));
    const seconds = (performance.now() - start) / 1000;
    if (answer) kept.push(click);
    result = answer ?? result;
    const { mask, warnings } = result;
    const fault = !answer || kept.some(({ voxel, inside }) => mask[indexOf(volume, voxel)] !== +inside);
    results.push({ ...overlapOf(target, mask), seconds, fault, warnings, click });
    if (results.length === CLICKS || results.at(-1).dice >= SATISFIED) break;
  }
  return results;
}

/** The overlap of each reading of the first click. */
export function choose(target, tool, box, randomSeed) {
  const click = new SimulatedUser(target.reference, seededRandom(randomSeed)).firstClick();
  return Array.from({ length: CANDIDATES }, (_, at) =>
    attempt(() => tool(target.volume, [click], box, at + 1)),
  ).flatMap((answer) => (answer ? [overlapOf(target, answer.mask).dice] : []));
}
