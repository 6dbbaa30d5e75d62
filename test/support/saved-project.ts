import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeVolume } from '../../src-core/formats/write-volume';
import { centredGrid } from '../../src-core/volume/phantom';
import { createVolume } from '../../src-core/volume/volume';

export const SAVED_PROJECT = fileURLToPath(new URL('../saved/project-v1.voxform', import.meta.url));

/** The scan holds a ball of radius 7. The project stores one of radius 5 for it, which no replay arrives at. */
export const [SCANNED_MM3, STORED_MM3] = [7, 5].map((radius) => (4 / 3) * Math.PI * radius ** 3);

/** The project holds a fingerprint of these voxels, so they must never change. */
export function savedProjectScan() {
  const volume = createVolume(centredGrid([24, 24, 24]), 'int16');
  volume.slices.forEach((slice, k) =>
    slice.forEach((_, at) => {
      const radius = Math.sqrt(((at % 24) - 11.5) ** 2 + (Math.floor(at / 24) - 11.5) ** 2 + (k - 11.5) ** 2);
      slice[at] = Math.round(600 + 500 * Math.min(Math.max(7 - radius, -1), 1));
    }),
  );
  return volume;
}

/** Puts the saved project and its scan into a new folder, and gives the project's path. */
export function placeSavedProject(home: string): string {
  mkdirSync(home);
  writeVolume(join(home, 'ball.nrrd'), savedProjectScan());
  copyFileSync(SAVED_PROJECT, join(home, 'work.voxform'));
  return join(home, 'work.voxform');
}
