import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { largestPiece } from '../../../resources/training/simulated-user';
import { openScan } from '../../../src-core/formats/open-scan';
import { boundsOf, perAxis, voxelGrid } from '../../../src-core/region/cell-grid';
import { applyAffine, invertAffine } from '../../../src-core/volume/affine';
import { subtract } from '../../../src-core/volume/vec3';
import { valueAt, voxelToWorld } from '../../../src-core/volume/volume';

/** Each target of a folder's index.json. docs/regions.md describes that file. */
export function targetsIn(folder) {
  return JSON.parse(readFileSync(join(folder, 'index.json'), 'utf8')).flatMap((scan) =>
    scan.targets.map((target) => ({
      ...target,
      name: `${scan.name}: ${target.name}`,
      source: scan.repository ?? scan.name,
      image: join(folder, scan.image),
      labels: scan.labels && join(folder, scan.labels),
    })),
  );
}

/** The scan, and the largest connected piece of the reference on its grid. The labels may lie on another grid. */
export async function loadTarget({ image, labels, label, above }) {
  const { volume } = await openScan(image);
  const source = label === undefined ? volume : (await openScan(labels)).volume;
  const fromWorld = invertAffine(source.affine);
  const toSource = (voxel) => applyAffine(fromWorld, voxelToWorld(volume, voxel));
  const [di, dj, dk] = subtract(toSource([1, 0, 0]), toSource([0, 0, 0]));
  const [columns, rows, layers] = volume.size;
  const mask = new Uint8Array(columns * rows * layers);
  for (let row = 0; row < rows * layers; row++) {
    const [i0, j0, k0] = toSource([0, row % rows, Math.floor(row / rows)]);
    for (let x = 0; x < columns; x++) {
      const i = Math.round(i0 + x * di), j = Math.round(j0 + x * dj), k = Math.round(k0 + x * dk); // prettier-ignore
      if (i < 0 || j < 0 || k < 0 || i >= source.size[0] || j >= source.size[1] || k >= source.size[2]) continue;
      const value = valueAt(source, i, j, k);
      mask[x + columns * row] = (label === undefined ? value > above : value === label) ? 1 : 0;
    }
  }
  return { volume, reference: largestPiece(voxelGrid(volume), mask) };
}

/** A loose box, as a user would draw it: a quarter of the reference's extent to spare on each side. */
export function looseBox(volume, { grid }) {
  const spare = (axis) => Math.max(Math.floor((grid.size[axis] - 2) / 4), 2);
  const low = perAxis((axis) => Math.max(grid.origin[axis] + 1 - spare(axis), 0));
  const high = perAxis((axis) =>
    Math.min(grid.origin[axis] + grid.size[axis] - 2 + spare(axis), volume.size[axis] - 1),
  );
  const corners = Array.from({ length: 8 }, (_, corner) =>
    voxelToWorld(
      volume,
      perAxis((axis) => ((corner >> axis) & 1 ? high[axis] + 0.5 : low[axis] - 0.5)),
    ),
  );
  const inWorld = boundsOf(corners);
  return { low, high, boxMm: { min: inWorld.low, max: inWorld.high } };
}
