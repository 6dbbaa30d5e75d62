import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball, capsule, union, type Solid } from '../../../src-core/volume/solids';
import { voxelToWorld } from '../../../src-core/volume/volume';
import { dicomFile, slice } from '../../unit/formats/support/dicom-writer';

export const BALL = { centreMm: [4, -2, 1] as const, radiusMm: 9, volumeMm3: (4 / 3) * Math.PI * 9 ** 3 };

/** Two equal balls, joined by a passage too wide to be taken for a leak. */
export const CHAMBERS = {
  solid: union([ball([-12, 0, 0], 8), capsule([-12, 0, 0], [12, 0, 0], 5), ball([12, 0, 0], 8)]),
  seedMm: [-12, 0, 0],
  chamberMm3: (4 / 3) * Math.PI * 8 ** 3,
};

/** Unequal sides and spacing, so that swapped axes show. */
export const SMALL_GRID = centredGrid([45, 37, 29], [1, 1, 1.25]);

/** Writes a simulated scan of a solid, 1100 inside and 100 outside, and gives its path. */
export function writeScan(
  folder: string,
  solid: Solid = ball(BALL.centreMm, BALL.radiusMm),
  grid = SMALL_GRID,
  name = 'scan.nrrd',
): string {
  const path = join(folder, name);
  writeVolume(path, scanSolid(solid, grid));
  return path;
}

/** Writes the ball as a DICOM series in a nested folder, named against the slices' order, and gives the top folder. */
export function writeDicomFolder(folder: string): string {
  const series = join(folder, 'Étude 1', 'SE0');
  mkdirSync(series, { recursive: true });
  scanSolid(ball(BALL.centreMm, BALL.radiusMm), SMALL_GRID).slices.forEach((voxels, k) => {
    const elements = slice(k, {
      ImagePositionPatient: voxelToWorld(SMALL_GRID, [0, 0, k]),
      ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
      PixelSpacing: [1, 1],
      Columns: SMALL_GRID.size[0],
      Rows: SMALL_GRID.size[1],
      PixelData: Buffer.from(Int16Array.from(voxels).buffer),
    });
    writeFileSync(join(series, `IM${100 - k}`), dicomFile(elements));
  });
  return join(folder, 'Étude 1');
}
