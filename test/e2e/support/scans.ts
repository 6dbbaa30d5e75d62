import { join } from 'node:path';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball, capsule, union, type Solid } from '../../../src-core/volume/solids';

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
