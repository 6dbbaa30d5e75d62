import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openScan } from '../../src-core/formats/open-scan';
import { writeVolume } from '../../src-core/formats/write-volume';
import { centredGrid, scanSolid } from '../../src-core/volume/phantom';
import { ball, box, union, type Solid } from '../../src-core/volume/solids';
import { scale } from '../../src-core/volume/vec3';
import { createVolume, voxelToWorld, type Volume } from '../../src-core/volume/volume';
import { dicomFile, slice } from '../unit/formats/support/dicom-writer';
import { TORSO_PATH, torsoScan } from './torso';

/** Noisy 16-bit scans of one lobed body about the origin. The largest is the middle one with more background. */
export const SCANS = { '128³': 'small.nii', '256³': 'middle.nii', '512 x 512 x 300': 'large.nii' } as const;
export const LARGE_FORMS = { 'DICOM, 300 files': 'dicom', NIfTI: 'large.nii', 'NIfTI, gzip': 'large.nii.gz' };
export const SETTINGS = { seedsMm: [[0, 0, 0] as const] };

const BODY = union([ball([0, 0, 0], 26), ball([28, -10, 6], 16), ball([-18, 22, -14], 17), ball([-6, -20, 28], 12)], 8);

/** A cube of the gyroid's one labyrinth, with a seed in it. Its many branches keep thousands of patches moving. */
export const LATTICE = { path: 'lattice.nii', settings: { seedsMm: [[-4, -4, -4] as const], minRadiusMm: 0 } };
const WAVE_NUMBER = (2 * Math.PI) / 32;
const cube = box([0, 0, 0], [56, 56, 56]);
const lattice: Solid = (point) => {
  const [x, y, z] = scale(point, WAVE_NUMBER);
  const gyroid = Math.sin(x) * Math.cos(y) + Math.sin(y) * Math.cos(z) + Math.sin(z) * Math.cos(x);
  // The gyroid's function has a slope of about 1.5 where it is zero.
  return Math.max(gyroid / (1.5 * WAVE_NUMBER), cube(point));
};

export const volumeOf = async (size: keyof typeof SCANS) => (await openScan(SCANS[size])).volume;

/** Puts a 256³ scan in the middle, and repeats its first slices, which show only background, all round it. */
function enlarged(middle: Volume): Volume {
  const large = createVolume(centredGrid([512, 512, 300], [0.5, 0.5, 0.5]), 'int16');
  const rowOf = (j: number, k: number) => middle.slices[k].subarray(256 * j, 256 * (j + 1));
  large.slices.forEach((target, k) => {
    for (let j = 0; j < 512; j++) {
      for (const i of [0, 256]) target.set(rowOf(j % 256, k % 32), 512 * j + i);
      if (k >= 22 && k < 278 && j >= 128 && j < 384) target.set(rowOf(j - 128, k - 22), 512 * j + 128);
    }
  });
  return large;
}

function writeDicom(folder: string, volume: Volume): void {
  mkdirSync(folder);
  volume.slices.forEach(({ buffer, byteOffset, byteLength }, k) => {
    const elements = slice(k, {
      Rows: volume.size[1],
      Columns: volume.size[0],
      PixelSpacing: [0.5, 0.5],
      ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
      ImagePositionPatient: voxelToWorld(volume, [0, 0, k]),
      PixelData: Buffer.from(buffer, byteOffset, byteLength),
    });
    writeFileSync(join(folder, `${k}.dcm`), dicomFile(elements));
  });
}

export function prepareScans(): void {
  writeVolume(SCANS['128³'], scanSolid(BODY, centredGrid([128, 128, 128])));
  writeVolume(LATTICE.path, scanSolid(lattice, centredGrid([128, 128, 128])));
  writeVolume(TORSO_PATH, torsoScan());
  const middle = scanSolid(BODY, centredGrid([256, 256, 256], [0.5, 0.5, 0.5]));
  writeVolume(SCANS['256³'], middle);
  const large = enlarged(middle);
  for (const path of [LARGE_FORMS.NIfTI, LARGE_FORMS['NIfTI, gzip']]) writeVolume(path, large);
  writeDicom(LARGE_FORMS['DICOM, 300 files'], large);
}
