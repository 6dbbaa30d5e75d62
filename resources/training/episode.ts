import { logOddsOn, type LogOdds, type Prompt } from '../../src-core/region/clicks/features';
import { VIEW_SIDE, viewAround, viewOver } from '../../src-core/region/clicks/field-of-view';
import { roomFor, seededPart, viewOfRegion } from '../../src-core/region/clicks/belief';
import { cellCount, cellToVoxel, perAxis, voxelGrid, type CellGrid } from '../../src-core/region/cell-grid';
import { spacingOf } from '../../src-core/volume/affine';
import { add } from '../../src-core/volume/vec3';
import { containsVoxel, voxelToWorld, type Volume } from '../../src-core/volume/volume';
import type { Draws } from './draws';
import type { GeneratedScan } from './scanner';
import type { Structure } from './scene';
import { largestPiece, SimulatedUser, type Piece } from './simulated-user';

/** One question to the network, with its true answer. */
export interface Example {
  readonly volume: Volume;
  readonly view: CellGrid;
  readonly prompt: Prompt;
  readonly before?: LogOdds;
  readonly truth: Piece;
  /** Whether the view is meant to hold the whole region, so that the answer's overlap with it can be asked for. */
  readonly whole: boolean;
}

export interface Answer extends LogOdds {
  readonly quality: number;
}

const FEWEST_VOXELS = 120;
/** The user judges a result on about so many cells, which keeps up with the network. */
const JUDGED_CELLS = 30_000;

/** A structure that touches the piece, if a few steps from random voxels of it find one. */
function neighbourOf(
  { volume, labels, structures }: GeneratedScan,
  { grid, state }: Piece,
  own: Structure,
  draws: Draws,
) {
  for (let tried = 0; tried < 300; tried++) {
    const cell = draws.integer(0, state.length - 1);
    const voxel = add(cellToVoxel(grid, cell), [draws.sign(), draws.sign(), 0]);
    if (!state[cell] || !containsVoxel(volume, voxel)) continue;
    const label = labels[voxel[0] + volume.size[0] * (voxel[1] + volume.size[1] * voxel[2])];
    const neighbour = structures.find((other) => other.labels.includes(label));
    if (neighbour && !own.labels.includes(label)) return neighbour;
  }
}

/** The largest piece of a structure, and now and then of two that touch. Small ones are mostly passed over. */
function chooseRegion(scan: GeneratedScan, draws: Draws): Piece | undefined {
  const { volume, labels, structures } = scan;
  if (!structures.length) return undefined;
  const least = draws.logUniform(FEWEST_VOXELS, 60 * FEWEST_VOXELS);
  const pieceOf = (wanted: readonly number[]) => {
    const chosen = new Uint8Array(256).map((_, label) => +wanted.includes(label));
    const mask = new Uint8Array(labels.length);
    for (let at = 0; at < mask.length; at++) mask[at] = chosen[labels[at]];
    return largestPiece(voxelGrid(volume), mask);
  };
  const structure = draws.oneOf(structures, ({ weight }) => weight);
  const region = pieceOf(structure.labels);
  if (region.count < least) return undefined;
  const neighbour = draws.chance(0.12) ? neighbourOf(scan, region, structure, draws) : undefined;
  return neighbour ? pieceOf([...structure.labels, ...neighbour.labels]) : region;
}

/** Every few voxels of a piece. */
function thinOut(piece: Piece): Piece {
  const { grid, state } = piece;
  const stride = Math.min(Math.cbrt((cellCount(grid) * grid.sidesMm[2]) / JUDGED_CELLS), Math.cbrt(piece.count / 1500));
  const step = perAxis((axis) => Math.max(Math.round(stride / grid.sidesMm[axis]), 1));
  const size = perAxis((axis) => Math.ceil(grid.size[axis] / step[axis]));
  const mask = new Uint8Array(size[0] * size[1] * size[2]);
  for (let z = 0, cell = 0; z < grid.size[2]; z += step[2]) {
    for (let y = 0; y < grid.size[1]; y += step[1]) {
      for (let x = 0; x < grid.size[0]; x += step[0]) mask[cell++] = state[x + grid.size[0] * (y + grid.size[1] * z)];
    }
  }
  const sidesMm = perAxis((axis) => step[axis] * grid.sidesMm[axis]);
  const cellMm = Math.cbrt(sidesMm[0] * sidesMm[1] * sidesMm[2]);
  const thinned = largestPiece({ origin: grid.origin, step, size, sidesMm, cellMm }, mask);
  return thinned.count ? thinned : piece;
}

/** A box as people draw it: mostly a little loose, sometimes tight, and sometimes far too large. */
function drawBox(volume: Volume, { origin, size }: CellGrid, draws: Draws): Prompt['boxMm'] {
  const [usual, scatter] = draws.chance(0.6) ? [0.25, 0.04] : [draws.logUniform(0.05, 0.8), 0.12];
  const spare = (axis: number) => Math.max((usual + draws.normal(scatter)) * (size[axis] - 2), usual > 0.15 ? 2 : 0);
  const min = perAxis((axis) => origin[axis] + 0.5 - spare(axis));
  const max = perAxis((axis) => origin[axis] + size[axis] - 1.5 + spare(axis));
  return { min: voxelToWorld(volume, min), max: voxelToWorld(volume, max) };
}

/**
 * A user's conversation with the network about one structure, in which each answer shapes the next question. A `stern`
 * one often goes on from a poor answer, or withholds the last, lest the network merely copy it.
 */
export function* episode(scan: GeneratedScan, draws: Draws, stern: boolean): Generator<Example, void, Answer> {
  const truth = chooseRegion(scan, draws);
  if (!truth) return;
  const { volume } = scan;
  const user = new SimulatedUser(thinOut(truth), draws.unit);
  const seed = user.firstClick(draws.chance(0.8) ? 0.5 : 0.1);
  const spacing = spacingOf(volume.affine);
  const extentsMm = perAxis((axis) => (truth.grid.size[axis] - 2) * spacing[axis]);
  const cue = draws.unit();
  const boxMm = cue < 0.3 ? drawBox(volume, truth.grid, draws) : undefined;
  const roughRadiusMm = cue > 0.9 ? (draws.oneOf(extentsMm) / 2) * Math.exp(draws.normal(0.25)) : undefined;
  let prompt: Prompt = { clicks: [seed], boxMm, roughRadiusMm };
  const ask = (view: CellGrid, before?: LogOdds, whole = true): Example => ({
    volume,
    view,
    prompt,
    before,
    truth,
    whole,
  });

  const firstView = () => {
    if (boxMm) return viewOver(volume, roomFor(volume, prompt), draws.uniform(1, 1.2));
    if (roughRadiusMm) return viewAround(volume, seed.voxel, roughRadiusMm * draws.logUniform(3, 6));
    return viewAround(volume, seed.voxel, Math.max(...extentsMm) * draws.logUniform(0.2, 7));
  };
  let best = yield ask(firstView());
  for (let more = boxMm || roughRadiusMm ? 0 : draws.integer(1, 2); more > 0; more--) {
    const other = yield ask(firstView());
    if (stern && draws.chance(0.4) ? other.grid.cellMm > best.grid.cellMm : other.quality > best.quality) best = other;
  }

  let region = seededPart(best, prompt);
  for (let pass = 0, passes = draws.integer(1, 6); pass < passes; pass++) {
    if (draws.chance(pass ? 0.85 : 0.4)) {
      const click = user.correction(logOddsOn(user.grid, region), prompt.clicks, draws.chance(0.75) ? 1 : 0.5);
      if (!click) return;
      prompt = { ...prompt, clicks: [...prompt.clicks, click] };
    }
    const view = viewOfRegion(volume, prompt, region);
    if (draws.chance(0.08)) {
      const { voxel } = prompt.clicks[prompt.clicks.length - 1];
      yield ask(viewAround(volume, voxel, VIEW_SIDE * view.cellMm * draws.uniform(0.35, 0.7)), region, false);
    }
    region = seededPart(yield ask(view, draws.chance(stern ? 0.4 : 0.85) ? region : undefined), prompt);
  }
}
