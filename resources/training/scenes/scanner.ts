import { smoothBox } from '../../../src-core/edges/smooth-box';
import { perAxis } from '../../../src-core/region/cell-grid';
import { centredGrid } from '../../../src-core/volume/phantom';
import type { Vec3 } from '../../../src-core/volume/vec3';
import type { Volume } from '../../../src-core/volume/volume';
import type { Draws } from '../draws';
import { SCENE_SIDE } from './label-canvas';
import { noiseAt, noiseOf } from './noise-tiles';
import type { Scene, Structure } from './scene';

export interface GeneratedScan {
  readonly volume: Volume;
  /** Voxel (i, j, k) is at i + size[0] (j + size[1] k). */
  readonly labels: Uint8Array;
  /** Two opposite corners of the voxels of each label that has any. */
  readonly extents: readonly (readonly Vec3[] | undefined)[];
  readonly structures: readonly Structure[];
}

const PLANE = SCENE_SIDE ** 2;

function volumeOf(values: Float32Array, size: Vec3, sliceMm: number): Volume {
  const slices = Array.from({ length: size[2] }, (_, k) => values.subarray(k * PLANE, (k + 1) * PLANE));
  return { ...centredGrid(size, [1, 1, sliceMm]), type: 'float32', slices, slope: 1, intercept: 0 };
}

/** The scene, bent by a smooth displacement, with each tissue's intensity and texture. */
function render({ labels, tissues, organic, underlay }: Scene, draws: Draws) {
  const bent = new Uint8Array(labels.length);
  const values = new Float32Array(labels.length);
  const [warpX, warpY, warpZ] = [0, 1, 2].map(() => noiseOf(8, draws));
  const warp = organic && !underlay ? draws.uniform(0.3, 2) : 0;
  const textures = tissues.map(() => noiseOf(draws.logUniform(0.5, 6), draws));
  const speckle = noiseOf(draws.uniform(0.5, 2), draws);
  const within = (index: number) => (index < 0 ? 0 : index > SCENE_SIDE - 1 ? SCENE_SIDE - 1 : index | 0);
  for (let z = 0, at = 0; z < SCENE_SIDE; z++) {
    for (let y = 0; y < SCENE_SIDE; y++) {
      for (let x = 0; x < SCENE_SIDE; x++, at++) {
        const i = within(x + 0.5 + warp * noiseAt(warpX, x, y, z));
        const j = within(y + 0.5 + warp * noiseAt(warpY, x, y, z));
        const k = within(z + 0.5 + warp * noiseAt(warpZ, x, y, z));
        const label = (bent[at] = labels[i + SCENE_SIDE * j + PLANE * k]);
        const { intensity, texture, grain } = tissues[label];
        values[at] = intensity + texture * (noiseAt(textures[label], x, y, z) + 0.5 * noiseAt(speckle, x, y, z));
        if (underlay && grain) values[at] += grain * underlay.values[at];
      }
    }
  }
  return { bent, values };
}

function extentsOf(labels: Uint8Array): GeneratedScan['extents'] {
  const [lows, highs] = [new Int32Array(3 * 256).fill(SCENE_SIDE), new Int32Array(3 * 256).fill(-1)];
  for (let row = 0; row < labels.length / SCENE_SIDE; row++) {
    const [start, y, z] = [row * SCENE_SIDE, row % SCENE_SIDE, Math.floor(row / SCENE_SIDE)];
    for (let x = 0; x < SCENE_SIDE; x++) {
      const label = labels[start + x], at = 3 * label; // prettier-ignore
      lows[at] = Math.min(lows[at], x);
      while (x < SCENE_SIDE - 1 && labels[start + x + 1] === label) x++;
      highs[at] = Math.max(highs[at], x);
      lows[at + 1] = Math.min(lows[at + 1], y);
      highs[at + 1] = Math.max(highs[at + 1], y);
      lows[at + 2] = Math.min(lows[at + 2], z);
      highs[at + 2] = z;
    }
  }
  return Array.from({ length: 256 }, (_, label) =>
    highs[3 * label] < 0 ? undefined : [lows, highs].map((ends) => perAxis((axis) => ends[3 * label + axis])),
  );
}

/** A scene as a scanner would show it: blurred, cut into slices, shaded and noisy. */
export function scanOf(scene: Scene): GeneratedScan {
  const { draws } = scene;
  const { bent, values } = render(scene, draws);
  const cube: Vec3 = [SCENE_SIDE, SCENE_SIDE, SCENE_SIDE];
  const { blur, noise, shading } = scene.palette;
  const blurred = smoothBox(volumeOf(values, cube, 1), [0, 0, 0], cube, blur, new Float32Array(values.length));

  const thickness = scene.organic ? draws.oneOf([1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, scene.zoom < 1 ? 1 : 6]) : 1;
  const depth = scene.underlay?.depth ?? (draws.chance(0.15) ? draws.uniform(24, 90) : SCENE_SIDE);
  const count = Math.floor(depth / thickness);
  const first = Math.floor((SCENE_SIDE - count * thickness) / 2);
  const scanned = new Float32Array(count * PLANE);
  const labels = new Uint8Array(count * PLANE);
  const speckle = noiseOf(draws.chance(0.5) ? 0 : 0.7, draws);
  const gains = [0, 1, 2].map(() => {
    const [phase, period] = [draws.uniform(0, 7), draws.uniform(25, 70)];
    return Float32Array.from({ length: SCENE_SIDE }, (_, at) => Math.exp(shading * Math.sin(phase + at / period)));
  });
  const ceiling = draws.chance(0.1) ? draws.uniform(2.5, 4) : Infinity;
  for (let k = 0, at = 0; k < count; k++) {
    const z = first + k * thickness;
    labels.set(bent.subarray((z + (thickness >> 1)) * PLANE, (z + (thickness >> 1) + 1) * PLANE), at);
    for (let y = 0; y < SCENE_SIDE; y++) {
      for (let x = 0; x < SCENE_SIDE; x++, at++) {
        let sum = 0;
        for (let layer = z; layer < z + thickness; layer++) sum += blurred[x + SCENE_SIDE * y + PLANE * layer];
        const value = (gains[0][x] * gains[1][y] * gains[2][z] * sum) / thickness + noise * noiseAt(speckle, x, y, z);
        scanned[at] = value < ceiling ? value : ceiling;
      }
    }
  }
  return {
    volume: volumeOf(scanned, [SCENE_SIDE, SCENE_SIDE, count], thickness),
    labels,
    extents: extentsOf(labels),
    structures: scene.structures,
  };
}
