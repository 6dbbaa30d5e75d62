import { forEachEnclosedRun } from '../../mesh/rasterize';
import { createVolume, type Grid, type Volume } from '../../volume/volume';
import { withLabels } from './part-paths';
import type { MeshPart } from './parts';

/** The voxels whose centres a part encloses get its label, and the rest 0. Where parts overlap, the later one wins. */
export function partsToLabelMap(parts: readonly MeshPart[], grid: Grid): Volume {
  const ids = withLabels(parts).map(({ label }) => Number(label));
  const values = ids.every(Number.isSafeInteger) ? ids : parts.map((_, at) => at + 1);
  const fit = (bits: number) => values.every((value) => value >= 0 && value < 2 ** bits);
  const labels = createVolume(grid, fit(8) ? 'uint8' : fit(16) ? 'uint16' : fit(32) ? 'uint32' : 'float64');
  parts.forEach(({ mesh }, index) =>
    forEachEnclosedRun(mesh, grid, (first, last, j, k) =>
      labels.slices[k].fill(values[index], first + grid.size[0] * j, last + 1 + grid.size[0] * j),
    ),
  );
  return labels;
}
