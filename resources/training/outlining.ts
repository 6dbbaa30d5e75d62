// What people mean is seldom exactly a tissue: they outline it smoothly, with a margin, and only as far as they need.
import { perAxis, smoothCells } from '../../src-core/region/cell-grid';
import type { Grid } from '../../src-core/volume/volume';
import type { Draws } from './draws';
import { noiseAt, noiseOf } from './scenes/noise-tiles';
import { cropMask, largestPiece, type Piece } from './simulated-user';

const [SMOOTHED, CUT_OFF] = [0.25, 0.14];
/** An outline that changes the volume by more than this factor is of something else. */
const MOST_CHANGE = 1.8;

/** A level of the blurred piece: a low one closes its clefts and leaves a margin, and a high one rounds it off. */
function smoothed(scan: Grid, piece: Piece, draws: Draws): Piece {
  const sigmaMm = Math.max(piece.grid.cellMm * Math.cbrt(piece.count) * draws.logUniform(0.03, 0.11), 0.8);
  const margin = piece.grid.sidesMm.map((sideMm) => Math.ceil((2 * sigmaMm) / sideMm) + 1);
  const { grid, state } = cropMask(piece.grid, piece.state, margin);
  const blurred = smoothCells(grid, new Float32Array(state), sigmaMm);
  const [level, wobble, noise] = [draws.uniform(0.17, 0.68), draws.uniform(0, 0.08), noiseOf(8, draws)];
  const { origin, size } = grid;
  const from = perAxis((axis) => Math.max(-origin[axis], 0));
  const to = perAxis((axis) => Math.min(scan.size[axis] - origin[axis], size[axis]));
  state.fill(0);
  for (let z = from[2]; z < to[2]; z++) {
    for (let y = from[1]; y < to[1]; y++) {
      for (let x = from[0], cell = x + size[0] * (y + size[1] * z); x < to[0]; x++, cell++)
        state[cell] = +(blurred[cell] > Math.max(level + wobble * noiseAt(noise, x, y, z), 0.08));
    }
  }
  return cropMask(grid, state);
}

/** Without its first or last slices, or both. */
function cutOff({ grid, state }: Piece, draws: Draws): Piece {
  const [layers, plane] = [grid.size[2] - 2, grid.size[0] * grid.size[1]];
  const lost = () => Math.round(layers * Math.max(draws.uniform(-0.15, 0.3), 0));
  const kept = state.slice().fill(0, 0, plane * (1 + lost()));
  return largestPiece(grid, kept.fill(0, plane * (1 + layers - lost())));
}

export function asDrawn(scan: Grid, piece: Piece, draws: Draws): Piece {
  let drawn = draws.chance(SMOOTHED) ? smoothed(scan, piece, draws) : piece;
  if (drawn.count && draws.chance(CUT_OFF)) drawn = cutOff(drawn, draws);
  return Math.abs(Math.log(drawn.count / piece.count)) < Math.log(MOST_CHANGE) ? drawn : piece;
}
