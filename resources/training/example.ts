import { CHANNEL_COUNT, Channel, VIEW_CELLS, VIEW_SIDE } from '../../src-core/region/clicks/network/input';
import { featuresOf, type Question } from '../../src-core/region/clicks/network/features';
import { spanWithin } from '../../src-core/region/clicks/log-odds';
import { perAxis } from '../../src-core/region/cell-grid';
import { cellMeans } from '../../src-core/region/resample';
import type { Volume } from '../../src-core/volume/volume';
import type { Example } from './learning/loss';
import type { Piece } from './simulated-user';

/** A question with its true answer, of which nothing lies outside a box. */
export function exampleOf(volume: Volume, { grid, state, count }: Piece, question: Question): Example {
  const { view, prompt, aim } = question;
  const features = featuresOf(volume, question);
  const shares = new Uint8Array(VIEW_CELLS);
  const regionCells = aim === 'detail' ? undefined : count / (view.step[0] * view.step[1] * view.step[2]);
  const { from, to } = spanWithin(grid, view);
  const size = perAxis((axis) => to[axis] - from[axis]);
  if (size.includes(0)) return { features, shares, regionCells };
  const plane = grid.size[0] * grid.size[1];
  const slices = Array.from({ length: grid.size[2] }, (_, k) => state.subarray(k * plane, (k + 1) * plane));
  const origin = perAxis((axis) => view.origin[axis] + from[axis] * view.step[axis] - grid.origin[axis]);
  const means = cellMeans({ size: grid.size, slices, slope: 255, intercept: 0.5 }, { origin, step: view.step, size });
  for (let z = from[2], at = 0; z < to[2]; z++) {
    for (let y = from[1]; y < to[1]; y++) {
      for (let x = from[0], cell = x + VIEW_SIDE * (y + VIEW_SIDE * z); x < to[0]; x++, cell++, at++)
        if (!prompt.boxMm || features[CHANNEL_COUNT * cell + Channel.Extent] > 0) shares[cell] = means[at];
    }
  }
  return { features, shares, regionCells };
}
