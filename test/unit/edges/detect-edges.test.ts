import { describe, expect, test } from 'vitest';
import { tilesOf } from '../../../src-core/edges/box';
import { detectEdges } from '../../../src-core/edges/detect-edges';
import { edgeLayer } from '../../../src-core/edges/edge-layer';
import { edgePoints } from '../../../src-core/edges/edge-points';
import { resolveEdgeSettings } from '../../../src-core/edges/settings';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball } from '../../../src-core/volume/solids';
import { length, type Vec3 } from '../../../src-core/volume/vec3';
import { createVolume, valueAt, voxelToWorld, type Volume } from '../../../src-core/volume/volume';
import { noiseVolume, voxelsOf } from './noise-volume';
import { plainHysteresis } from './plain-canny';

const RADIUS = 14;
const sphere = ball([0.2, -0.3, 0.4], RADIUS);
const cube = centredGrid([48, 48, 48]);

function filled(size: Vec3, value: (i: number, j: number, k: number) => number): Volume {
  const volume = createVolume(centredGrid(size), 'float32');
  for (const [i, j, k] of voxelsOf([0, 0, 0], size)) volume.slices[k][i + size[0] * j] = value(i, j, k);
  return volume;
}

/** Whether a walk through voxels' faces leads from the middle to the side without meeting an edge. */
function leaks(edges: Volume): boolean {
  const start = edges.size.map((side) => side >> 1);
  const reached = new Map([[String(start), start]]);
  for (const voxel of reached.values()) {
    if (voxel.some((index, axis) => index === 0 || index === edges.size[axis] - 1)) return true;
    for (let face = 0; face < 6; face++) {
      const [i, j, k] = voxel.with(face % 3, voxel[face % 3] + (face < 3 ? 1 : -1));
      if (!valueAt(edges, i, j, k)) reached.set(String([i, j, k]), [i, j, k]);
    }
  }
  return false;
}

describe('with nothing but the scan', () => {
  test.each<[string, () => Volume, number]>([
    ['a plain ball', () => scanSolid(sphere, cube), 1],
    ['a dark ball', () => scanSolid(sphere, cube, { inside: -1000, outside: 40 }), 1],
    ['a noisy ball', () => scanSolid(sphere, cube, { noise: 0.25 }), 1.3],
    ['a shaded ball', () => scanSolid(sphere, cube, { shading: 1 }), 1],
    ['a ball with no noise', () => scanSolid(sphere, cube, { noise: 0 }), 1],
    ['a ball in tiny units', () => ({ ...scanSolid(sphere, cube), slope: 1e-9 }), 1],
    ['a ball in thick slices', () => scanSolid(sphere, centredGrid([64, 64, 16], [0.7, 0.7, 2.8])), 2.8],
  ])('%s gets a closed shell on its boundary', async (_, scan, reachMm) => {
    const { volume, edgeVoxels } = await detectEdges(scan());
    const voxels = voxelsOf([0, 0, 0], volume.size).filter((voxel) => valueAt(volume, ...voxel));
    expect(voxels.length).toBe(edgeVoxels);
    const near = voxels.filter((voxel) => Math.abs(sphere(voxelToWorld(volume, voxel))) < reachMm);
    expect(near.length / edgeVoxels).toBeGreaterThan(0.98);
    // A shell whose thickness is one step to a face of the neighbourhood has 1.22 voxels a unit of area.
    expect(edgeVoxels / (4 * Math.PI * RADIUS ** 2)).toBeLessThan(1.35);
    expect(leaks(volume)).toBe(false);
  });

  test.each<[string, () => Volume]>([
    ['noise', () => noiseVolume([60, 60, 60], [1, 1, 1])],
    ['noise in thick slices', () => noiseVolume([80, 80, 20], [0.5, 0.5, 3])],
    ['a constant', () => filled([20, 20, 20], () => 7)],
    ['a single voxel', () => noiseVolume([1, 1, 1], [1, 1, 1])],
  ])('%s has no edges', async (_, scan) => {
    const { edgeVoxels, volume } = await detectEdges(scan());
    // The faces repeat their noise outward, so a few voxels there may pass.
    expect(edgeVoxels).toBeLessThan(volume.size[0] * volume.size[1] * volume.size[2] * 1e-3);
  });

  test('a foam, with edges everywhere, keeps them', async () => {
    const foam = filled([40, 40, 40], (i, j, k) =>
      Number(Math.sin(i / 1.6) + Math.sin(j / 1.7) + Math.sin(k / 1.5) > 0),
    );
    expect((await detectEdges(foam)).edgeVoxels).toBeGreaterThan(40 ** 3 / 8);
  });

  test.each([0, 1, 2])('a step midway between voxels along axis %i is one voxel thick', async (axis) => {
    const step = filled([12, 12, 12], (...voxel) => (voxel[axis] < 6 ? 0 : 100));
    expect((await detectEdges(step)).edgeVoxels).toBe(12 * 12);
  });
});

test('chains of weak voxels are followed across tiles as one flood follows them', async () => {
  const volume = noiseVolume([132, 70, 130], [1, 1, 1], 'uint8');
  const settings = { sigmaMm: 1, low: 5.5, high: 8.5 };
  const box = { origin: [0, 0, 0] as const, size: volume.size };
  expect(tilesOf(box).length).toBe(8);
  const classes = edgeLayer(volume, 'classified', box, settings);
  const expected = plainHysteresis(classes, volume.size);
  const count = (values: Uint8Array | Float32Array, wanted: number) =>
    values.filter((value) => value === wanted).length;
  expect(count(expected, 1)).toBeGreaterThan(3 * count(classes, 2));
  expect(count(expected, 1)).toBeLessThan(0.9 * count(classes, 1));

  const edges = await detectEdges(volume, { ...settings, threads: 1 });
  expect(Buffer.concat(edges.volume.slices as Uint8Array[]).equals(expected)).toBe(true);
  expect(edges.edgeVoxels).toBe(count(expected, 1));
  expect(Buffer.from(new Uint8Array(edgeLayer(volume, 'edges', box, settings))).equals(expected)).toBe(true);
});

test('progress may cancel the work', async () => {
  const progress = () => {
    throw new Error('cancelled');
  };
  await expect(detectEdges(noiseVolume([9, 9, 9], [1, 1, 1]), { progress })).rejects.toThrow('cancelled');
});

test('a threshold that is given moves the other one with it', () => {
  const volume = scanSolid(sphere, cube);
  expect(resolveEdgeSettings(volume, { high: 3 })).toEqual({ sigmaMm: 1, low: 1.5, high: 3 });
  expect(resolveEdgeSettings(volume, { low: 900 })).toEqual({ sigmaMm: 1, low: 900, high: 1800 });
});

test.each([
  [{ low: 5, high: 4 }, 'is above the high one'],
  [{ sigmaMm: 100 }, 'at most 32 mm'],
  [{ sigmaMm: NaN }, 'sigma cannot be NaN'],
  [{ threads: 0 }, '1 or more'],
])('refuses %j', async (options, message) => {
  await expect(detectEdges(noiseVolume([4, 4, 4], [1, 1, 1]), options)).rejects.toThrow(message);
});

test('edge points lie on the boundary, all of them or an even share', async () => {
  const edges = await detectEdges(scanSolid(sphere, cube));
  expect(edgePoints(edges, 1e6).length).toBe(3 * edges.edgeVoxels);
  const flat = edgePoints(edges, 500);
  const points = Array.from({ length: 500 }, (_, n): Vec3 => [flat[3 * n], flat[3 * n + 1], flat[3 * n + 2]]);
  expect(points.every((point) => Math.abs(sphere(point)) < 1)).toBe(true);
  const [x, y, z] = [0, 1, 2].map((axis) => points.reduce((sum, point) => sum + point[axis] / 500, 0));
  expect(length([x, y, z])).toBeLessThan(1.5);
});
