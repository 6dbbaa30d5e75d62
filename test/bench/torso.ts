import { centredGrid } from '../../src-core/volume/phantom';
import { seededRandom, standardNormal } from '../../src-core/volume/random';
import type { Vec3 } from '../../src-core/volume/vec3';
import { createVolume, voxelToWorld, type Volume } from '../../src-core/volume/volume';

export const TORSO_PATH = 'torso.nii';

interface Ellipsoid {
  readonly centreMm: Vec3;
  readonly radiiMm: Vec3;
  /** In Hounsfield units. */
  readonly value: number;
}

/** Each is painted over those before it. The liver touches the muscle, and the kidney touches the liver. */
export const TISSUES = {
  fat: { centreMm: [0, 0, 0], radiiMm: [175, 125, 2000], value: -100 },
  muscle: { centreMm: [0, 0, 0], radiiMm: [152, 104, 2000], value: 50 },
  cavity: { centreMm: [0, -6, 0], radiiMm: [136, 84, 2000], value: -90 },
  lung: { centreMm: [0, -6, 170], radiiMm: [150, 95, 70], value: -800 },
  liver: { centreMm: [-62, -14, 35], radiiMm: [76, 66, 72], value: 105 },
  lesion: { centreMm: [-80, -34, 50], radiiMm: [13, 11, 12], value: 55 },
  kidney: { centreMm: [-66, 40, -55], radiiMm: [28, 25, 52], value: 170 },
  spleen: { centreMm: [92, 24, 40], radiiMm: [34, 40, 50], value: 115 },
  aorta: { centreMm: [16, 22, 0], radiiMm: [11, 11, 2000], value: 220 },
  cortex: { centreMm: [0, 60, 0], radiiMm: [22, 19, 2000], value: 700 },
  marrow: { centreMm: [0, 60, 0], radiiMm: [19, 16, 2000], value: 200 },
} as const satisfies Record<string, Ellipsoid>;

const [AIR, NOISE] = [-1000, 15];

/** Like an abdominal CT of 512 x 512 x 120 voxels, made of ellipsoids whose borders are one pixel wide. */
export function torsoScan(): Volume {
  const pixelMm = 0.75;
  const volume = createVolume(centredGrid([512, 512, 120], [pixelMm, pixelMm, 2.5]), 'int16');
  const random = seededRandom(1);
  const row = new Float32Array(512);
  volume.slices.forEach((slice, k) => {
    for (let j = 0; j < 512; j++) {
      const [firstX, y, z] = voxelToWorld(volume, [0, j, k]);
      row.fill(AIR);
      for (const { centreMm, radiiMm, value } of Object.values(TISSUES)) {
        const across = ((y - centreMm[1]) / radiiMm[1]) ** 2 + ((z - centreMm[2]) / radiiMm[2]) ** 2;
        for (let i = 0; across < 1.2 && i < 512; i++) {
          const reach = Math.sqrt(across + ((firstX + i * pixelMm - centreMm[0]) / radiiMm[0]) ** 2);
          const share = Math.min(Math.max(0.5 + ((1 - reach) * radiiMm[0]) / pixelMm, 0), 1);
          row[i] += share * (value - row[i]);
        }
      }
      for (let i = 0; i < 512; i++) slice[i + 512 * j] = Math.round(row[i] + NOISE * standardNormal(random));
    }
  });
  return volume;
}
