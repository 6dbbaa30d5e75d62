import { expect, test } from 'vitest';
import { edgeLayer, sliceBox } from '../../../src-core/edges/edge-layer';
import { estimateHistogram } from '../../../src-core/host/viewer/histogram';
import { classify, followChains } from '../../../src-core/host/viewer/threshold-slice';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball } from '../../../src-core/volume/solids';
import { createVolume } from '../../../src-core/volume/volume';

const grid = centredGrid([30, 22, 18], [1, 1.2, 1.5]);

test.each([0, 1, 2])('thresholds on a thinned slice across axis %i give the detector’s own layers', (axis) => {
  const volume = scanSolid(ball([0, 0, 0], 8), grid, { noise: 0.3 });
  const settings = { sigmaMm: 0.8, low: 0, high: 0 };
  const layer = (name) => edgeLayer(volume, name, sliceBox(volume, axis, 9), settings);
  const peaks = layer('thinned').filter(Boolean).sort();
  Object.assign(settings, { low: peaks[peaks.length >> 3], high: peaks[peaks.length >> 1] });
  const classes = classify(layer('thinned'), settings);
  const edges = followChains(classes, grid.size[axis === 0 ? 1 : 0]);
  expect(classes).toEqual(new Uint8Array(layer('classified')));
  expect(edges).toEqual(new Uint8Array(layer('edges')));
  const fatesOfWeak = new Set(edges.filter((_, at) => classes[at] === 1));
  expect(fatesOfWeak, 'some weak pixels are kept and some dropped').toEqual(new Set([0, 1]));
});

test('the first window ignores a few outliers, and the threshold parts the two greys', () => {
  const volume = scanSolid(ball([0, 0, 0], 8), grid);
  expect(estimateHistogram(volume).threshold).toBeCloseTo(600, -2.5);
  volume.slices[3].fill(30000, 0, 5);
  expect(estimateHistogram(volume)).toMatchObject({ max: 30000, high: expect.closeTo(1150, -2.3) });
});

test('a scan of one value still has a window', () => {
  expect(estimateHistogram(createVolume(grid, 'uint8'))).toMatchObject({
    low: 0,
    high: 1,
    threshold: expect.closeTo(0.5, 1),
  });
});
