import { spacingOf, voxelSizeOf } from '../../volume/affine';
import type { Volume } from '../../volume/volume';
import { stepOf } from '../band';
import { boundsOf, cellCount, perAxis, resampleCells, smoothCells, type CellGrid } from '../cell-grid';
import { sampleEdges, type EdgeSample } from '../edge-samples';
import { floodOfPositive } from '../flood';
import { cellMeans } from '../resample';
import { clamp, median, ramp, spreadSample } from '../statistics';
import type { Tissue } from '../territory';
import { cornersOfPositive } from './field-of-view';
import { beliefOf, pieceOn, type Piece } from './piece';

/** The log-odds are blurred by this share of a view's cell, which takes the cells' facets out of the boundary. */
const BLUR_CELLS = 0.3;
/** Beyond the cells with these log-odds, and so many more cells, the piece has nothing to say. */
const FAINTEST = -3;
const MARGIN_CELLS = 2;
const MOST_CELLS = 2e6;
/** The scan starts to lead where it explains this share of the belief's variance nearby, and leads alone from the next. */
const EXPLAINED = [0.2, 0.6];

/** A grid over a piece, up to twice as fine as its belief, but no finer than the scan. */
function fineGridOver(volume: Volume, piece: Piece): CellGrid {
  const { grid, values } = beliefOf(piece);
  const seeds = piece.prompt.clicks.map(({ voxel }) => voxel);
  const { low, high } = boundsOf([
    ...seeds,
    ...cornersOfPositive(
      grid,
      values.map((odds) => odds - FAINTEST),
    ),
  ]);
  const fineness = clamp(Math.cbrt(MOST_CELLS / values.length), 1, 2);
  const step = perAxis((axis) => Math.max(grid.step[axis] / fineness, 1));
  const margin = perAxis((axis) => MARGIN_CELLS * Math.max(grid.step[axis], 1));
  const origin = perAxis((axis) => Math.floor(Math.max(low[axis], 0) - margin[axis]));
  const last = perAxis((axis) => Math.min(high[axis], volume.size[axis] - 1) + margin[axis]);
  const spacing = spacingOf(volume.affine);
  return {
    origin,
    step,
    size: perAxis((axis) => Math.ceil((last[axis] - origin[axis]) / step[axis]) + 1),
    sidesMm: perAxis((axis) => step[axis] * spacing[axis]),
    cellMm: voxelSizeOf(volume.affine) * Math.cbrt(step[0] * step[1] * step[2]),
  };
}

/**
 * The guided filter (He et al. 2013): around each cell, the least-squares line a I + b from the scan's intensity to the
 * belief p. Where the scan has an edge near the belief's boundary, the line explains p, and carries that boundary onto
 * the edge at the scan's own resolution. Elsewhere p stands.
 */
function guidedLines(grid: CellGrid, guide: Float32Array, p: Float32Array, sigmaMm: number) {
  const meanOf = (a: Float32Array, b?: Float32Array) => {
    const products = a.slice();
    if (b) for (let cell = 0; cell < a.length; cell++) products[cell] *= b[cell];
    return smoothCells(grid, products, sigmaMm);
  };
  const [meanI, meanP, meanII, meanIP, meanPP] = [
    meanOf(guide),
    meanOf(p),
    meanOf(guide, guide),
    meanOf(guide, p),
    meanOf(p, p),
  ];
  const [slopes, offsets, trust] = [0, 1, 2].map(() => new Float32Array(p.length));
  for (let cell = 0; cell < p.length; cell++) {
    const covariance = meanIP[cell] - meanI[cell] * meanP[cell];
    const slope = covariance / (meanII[cell] - meanI[cell] * meanI[cell] + 1e-3);
    trust[cell] = ramp(
      (slope * covariance) / (meanPP[cell] - meanP[cell] * meanP[cell] + 0.02),
      EXPLAINED[0],
      EXPLAINED[1],
    );
    slopes[cell] = trust[cell] * slope;
    offsets[cell] = trust[cell] * (meanP[cell] - slope * meanI[cell]);
  }
  const [a, b, trusted] = [slopes, offsets, trust].map((each) => smoothCells(grid, each, sigmaMm / 2));
  for (let cell = 0; cell < p.length; cell++) b[cell] += (1 - trusted[cell]) * p[cell];
  return { a, b };
}

export interface PieceTissue extends Tissue {
  readonly edges: readonly EdgeSample[];
}

/** A piece as levels at the scan's resolution. */
export function tissueOfPiece(volume: Volume, piece: Piece): PieceTissue {
  const grid = fineGridOver(volume, piece);
  const viewCellMm = beliefOf(piece).grid.cellMm;
  const { values, corrected } = pieceOn(grid, piece);
  const odds = smoothCells(grid, values, BLUR_CELLS * viewCellMm);
  const image = { ...grid, values: smoothCells(grid, cellMeans(volume, grid), 0.6 * grid.cellMm) };
  const flood = floodOfPositive(grid, odds);
  const edges = sampleEdges(image, flood, 0);
  const inside = median(spreadSample(flood.cells, 2000).map((cell) => image.values[cell])) || 0;
  const contrast = median(edges.map((edge) => Math.abs(stepOf(edge)))) || Math.abs(inside) || 1;

  const [guide, p] = [new Float32Array(cellCount(grid)), new Float32Array(cellCount(grid))];
  for (let cell = 0; cell < p.length; cell++) {
    guide[cell] = (image.values[cell] - inside) / contrast;
    p[cell] = odds[cell] / (1.5 + Math.abs(odds[cell]));
  }
  const { a, b } = guidedLines(grid, guide, p, Math.max(viewCellMm, grid.cellMm));
  const { flooded } = piece;
  return {
    inside,
    contrast,
    edges,
    levelsOf(intensities, points) {
      const [slopes, levels] = [resampleCells(grid, a, points), resampleCells(grid, b, points)];
      for (let at = 0; at < levels.length; at++)
        levels[at] = 2 * (levels[at] + (slopes[at] * (intensities[at] - inside)) / contrast);
      if (!flooded) return levels;
      const [before, shares] = [flooded.levelsOf(intensities, points), resampleCells(grid, corrected, points)];
      return levels.map((level, at) => shares[at] * level + (1 - shares[at]) * Math.min(Math.max(before[at], -1), 1));
    },
  };
}
