import { forEachEnclosedRun } from '../../mesh/rasterize';
import { createVolume, type Grid, type Volume } from '../../volume/volume';
import type { MeshPart } from './parts';

/** Voxels whose centres part n encloses get the value n + 1, and the rest 0. Where parts overlap, the later one wins. */
export function partsToLabelMap(parts: readonly MeshPart[], grid: Grid): Volume {
  const labels = createVolume(grid, parts.length < 256 ? 'uint8' : 'uint16');
  parts.forEach(({ mesh }, index) =>
    forEachEnclosedRun(mesh, grid, (first, last, j, k) =>
      labels.slices[k].fill(index + 1, first + grid.size[0] * j, last + 1 + grid.size[0] * j),
    ),
  );
  return labels;
}
