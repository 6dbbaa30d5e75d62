import { describe, expect, test } from 'vitest';
import { edgeLayer, sliceBox } from '../../../src-core/edges/edge-layer';
import type { EdgeLayer } from '../../../src-core/edges/types';
import type { Vec3 } from '../../../src-core/volume/vec3';
import type { Volume } from '../../../src-core/volume/volume';
import { noiseVolume, voxelsOf } from './noise-volume';
import { plainGradient, plainLead } from './plain-canny';

const settings = { sigmaMm: 0.8, low: 2, high: 5 };
const whole = (volume: Volume, layer: EdgeLayer) =>
  edgeLayer(volume, layer, { origin: [0, 0, 0], size: volume.size }, settings);

describe.each<[Vec3]>([[[1, 1, 1]], [[0.6, 0.9, 2.2]], [[2, 0.7, 0.6]]])('at a spacing of %j', (spacing) => {
  const volume = noiseVolume([19, 9, 8], spacing);
  const voxels = voxelsOf([0, 0, 0], volume.size);

  test('the gradient is that of plain TypeScript', () => {
    const plain = plainGradient(volume, settings.sigmaMm);
    const errors = whole(volume, 'gradient').map((found, at) => Math.abs(found - Math.hypot(...plain(...voxels[at]))));
    expect(Math.max(...errors)).toBeLessThan(1e-4);
  });

  test('the maxima are those of plain TypeScript, but for ties within float32 rounding', () => {
    const lead = plainLead(volume, settings.sigmaMm);
    const thinned = whole(volume, 'thinned');
    const wrong = voxels.filter((voxel, at) => (thinned[at] > 0 ? lead(...voxel) < -1e-4 : lead(...voxel) > 1e-4));
    expect(wrong).toEqual([]);
    expect(thinned.filter(Boolean).length).toBeGreaterThan(voxels.length / 10);
  });

  test('the thresholds sort the maxima into weak and strong', () => {
    const expected = whole(volume, 'thinned').map((magnitude) => Number(magnitude >= 2) + Number(magnitude >= 5));
    expect(whole(volume, 'classified')).toEqual(expected);
    expect(new Set(expected).size).toBe(3);
  });
});

test('a ramp has its slope, in intensity a millimetre, as its gradient', () => {
  const volume = noiseVolume([15, 15, 15], [0.5, 1, 2]);
  for (const [i, j, k] of voxelsOf([0, 0, 0], volume.size))
    volume.slices[k][i + 15 * j] = 2 * 0.5 * i + 3 * j + 6 * 2 * k;
  expect(edgeLayer(volume, 'gradient', { origin: [7, 7, 7], size: [1, 1, 1] }, settings)[0]).toBeCloseTo(7, 4);
});

test.each<EdgeLayer>(['smoothed', 'gradient', 'thinned', 'classified'])(
  'a slice of the %s layer is cut from the whole',
  (layer) => {
    const volume = noiseVolume([150, 90, 7], [1, 0.8, 1.5]);
    const all = whole(volume, layer);
    for (const axis of [0, 1, 2]) {
      const box = sliceBox(volume, axis, 6);
      const expected = voxelsOf(box.origin, box.size).map(([i, j, k]) => all[i + 150 * (j + 90 * k)]);
      expect(edgeLayer(volume, layer, box, settings)).toEqual(Float32Array.from(expected));
    }
  },
);
