// People click in the middle of what is wrong, so a click's depth beyond the outline tells how thick the error is.
import { cellCount, perAxis, sampleCells, type CellGrid } from '../cell-grid';
import type { VoxelClick } from '../hints';
import { depthsIn } from './belief';
import { latestOf, type Prompt } from './cues';
import { cellAt } from './field-of-view';
import type { LogOdds } from './log-odds';

/** An error that is centred on a click ends within this share of the way to any click of the other kind. */
const MOST_SHARE_OF_WAY = 0.6;
/** A click counts as answered where the log-odds are so far on its side. */
const ANSWERED = 2;

/** For each axis, the squared millimetres from each cell to a voxel. */
export const squaresFrom = ({ origin, step, size, sidesMm }: CellGrid, { voxel }: VoxelClick) =>
  size.map((count, axis) =>
    new Float32Array(count).map((_, at) => ((at - (voxel[axis] - origin[axis]) / step[axis]) * sidesMm[axis]) ** 2),
  );

/** Millimetres from a click to the nearest cell that is already on its side; Infinity if there is none. */
export function distanceToSide({ grid, values }: LogOdds, click: VoxelClick): number {
  const [xs, ys, zs] = squaresFrom(grid, click);
  let least = Infinity;
  for (let z = 0, row = 0; z < zs.length; z++) {
    for (let y = 0; y < ys.length; y++, row += xs.length) {
      const across = ys[y] + zs[z];
      if (across >= least) continue;
      for (let x = 0; x < xs.length; x++)
        if (values[row + x] > 0 === click.inside && across + xs[x] < least) least = across + xs[x];
    }
  }
  return Math.sqrt(least);
}

/** A prompt with one more click, which corrects the belief that was shown. */
export function promptAfter(prompt: Prompt, shown: LogOdds, click: VoxelClick): Prompt {
  const { step, sidesMm, cellMm } = shown.grid;
  const apartMm = ({ voxel }: VoxelClick) =>
    Math.hypot(...perAxis((axis) => ((voxel[axis] - click.voxel[axis]) / step[axis]) * sidesMm[axis]));
  const limitsMm = prompt.clicks.map((other) => apartMm(other) * (other.inside === click.inside ? 1 : MOST_SHARE_OF_WAY)); // prettier-ignore
  const depthMm = Math.max(Math.min(distanceToSide(shown, click) - cellMm / 3, ...limitsMm), cellMm / 3);
  return { ...prompt, clicks: [...prompt.clicks, { ...click, depthMm }] };
}

/** Around each correction, 2 - distance / depth while that is positive, with the click's sign. */
export function errorBalls(grid: CellGrid, { clicks }: Prompt): Float32Array {
  const balls = new Float32Array(cellCount(grid));
  for (const click of clicks) {
    if (!click.depthMm) continue;
    const [way, radiusMm] = [click.inside ? 1 : -1, Math.max(click.depthMm, grid.cellMm / 2)];
    const [xs, ys, zs] = squaresFrom(grid, click);
    const most = (2 * radiusMm) ** 2;
    for (let z = 0, row = 0; z < zs.length; z++) {
      for (let y = 0; y < ys.length; y++, row += xs.length) {
        const across = ys[y] + zs[z];
        for (let x = 0; across < most && x < xs.length; x++)
          if (across + xs[x] < most) balls[row + x] += way * (2 - Math.sqrt(across + xs[x]) / radiusMm);
      }
    }
  }
  return balls;
}

/** On the latest click's side of an outline that it belies, 2 at the outline and 1 twice as deep as the click, with its sign. */
export function errorLayer({ grid, values }: LogOdds, prompt: Prompt): Float32Array {
  const { voxel, inside, depthMm } = latestOf(prompt);
  const way = inside ? 1 : -1;
  const isOpen = cellAt(grid, voxel) !== undefined && way * sampleCells(grid, values, ...voxel) <= ANSWERED;
  if (!depthMm || !isOpen) return new Float32Array(values.length);
  const layer = depthsIn({ grid, values }, inside);
  const thicknessMm = 2 * depthMm + grid.cellMm / 2;
  for (let cell = 0; cell < layer.length; cell++)
    if (layer[cell]) layer[cell] = (2 * way) / (1 + (layer[cell] / thicknessMm) ** 4);
  return layer;
}
