import fc from 'fast-check';
import { expect, test } from 'vitest';
import { obliquePlane, turnedAxes } from '../../../renderer/views/slice/oblique';
import { indexThrough, slicePlanes, sliceProjection, zoomKeeping } from '../../../renderer/views/slice/slice-plane';
import { edgeLayer } from '../../../src-core/edges/edge-layer';
import { projectSlab, reslice, resliceBoxes } from '../../../src-core/host/viewer/reslice';
import { affineFromAxes } from '../../../src-core/volume/affine';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball } from '../../../src-core/volume/solids';
import { dot } from '../../../src-core/volume/vec3';
import { containsVoxel, createVolume, voxelToWorld, worldToVoxel } from '../../../src-core/volume/volume';

const grid = { size: [14, 11, 9], affine: affineFromAxes([0.8, 0.6, 0], [-0.9, 1.2, 0], [0, 0, -2], [5, -7, 40]) };
const own = slicePlanes(grid);
const ramp = (pointMm) => dot(pointMm, [3, -2, 5]);
const volume = createVolume(grid, 'float64');
volume.slices.forEach((slice, k) =>
  slice.forEach((_, at) => (slice[at] = ramp(voxelToWorld(grid, [at % 14, Math.floor(at / 14), k])))),
);

function turned(planes, within, radians) {
  const axes = Object.entries(turnedAxes(planes, within, radians));
  return { ...planes, ...Object.fromEntries(axes.map(([name, each]) => [name, obliquePlane(own[name], each)])) };
}
const angle = fc.integer({ min: -180, max: 180 }).map((degrees) => (degrees * Math.PI) / 180);

test('after any two turns the planes are square, meet at the crosshair, keep it in place, and show the true values', () => {
  const cursorMm = voxelToWorld(grid, [6, 4, 5]);
  const [zoom, size] = [
    { zoom: 2, panMm: [1, -3] },
    { width: 500, height: 300 },
  ];
  fc.assert(
    fc.property(angle, angle, (first, second) => {
      const { axial, coronal, sagittal } = turned(turned(own, 'axial', first), 'coronal', second);
      expect(Math.hypot(dot(axial.inward, coronal.inward), dot(axial.inward, sagittal.inward))).toBeLessThan(1e-12);
      for (const plane of [axial, coronal, sagittal]) {
        const index = indexThrough(plane, cursorMm);
        const now = sliceProjection(plane, index, zoomKeeping(own[plane.name], plane, zoom, cursorMm), size);
        const former = sliceProjection(own[plane.name], 0, zoom, size);
        expect(now.offsetMm(cursorMm)).toBeCloseTo(0, 5);
        expect(now.toScreen(cursorMm)).toEqual(former.toScreen(cursorMm).map((px) => expect.closeTo(px, 6)));

        const width = plane.grid.size[0];
        const wrong = [...reslice(volume, { ...plane, index }).stored].filter((value, at) => {
          const pointMm = voxelToWorld(plane.grid, [at % width, Math.floor(at / width), index]);
          const voxel = worldToVoxel(grid, pointMm);
          // Trilinear interpolation is exact for a ramp, between the outermost centres.
          const isBetween = voxel.every((part, axis) => part >= 0 && part <= grid.size[axis] - 1);
          return isBetween ? !(Math.abs(value - ramp(pointMm)) < 1e-3) : !containsVoxel(grid, voxel) && !isNaN(value);
        });
        expect(wrong).toEqual([]);
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('a slab gives the maximum, minimum and mean of the slices within the scan, and where the extreme lies', () => {
  const column = { ...createVolume(centredGrid([1, 1, 6], [1, 1, 2]), 'int16'), slope: 2, intercept: -1 };
  [5, 9, 1, 3, 20, 7].forEach((value, k) => (column.slices[k][0] = value));
  const project = (index, projection, thicknessMm) => {
    const { stored, depths } = projectSlab(column, { axis: 2, index }, { projection, thicknessMm });
    return [stored[0], depths?.[0]];
  };
  expect(project(2, 'max', 6)).toEqual([17, -1]);
  expect(project(2, 'max', 10)).toEqual([39, 2]);
  expect(project(3, 'min', 6)).toEqual([1, -1]);
  expect(project(0, 'mean', 10)).toEqual([9, undefined]);
  expect(project(2, 'max', 0.1)).toEqual([1, 0]);
});

test('an edge layer on an oblique slice is that of the whole scan at the nearest voxels', () => {
  const scan = scanSolid(ball([0, 0, 0], 15), centredGrid([50, 44, 12]));
  const layer = (box) => edgeLayer(scan, 'gradient', box, { sigmaMm: 1, low: 0, high: 0 });
  const whole = createVolume(scan, 'float32');
  const values = layer({ origin: [0, 0, 0], size: scan.size });
  whole.slices.forEach((slice, k) => slice.set(values.subarray(k * slice.length, (k + 1) * slice.length)));
  const plane = obliquePlane(slicePlanes(scan).axial, { right: [1, 0.3, 0.1], down: [0, 1, 0.2] });
  const address = { ...plane, index: indexThrough(plane, [0, 0, 0]) };
  expect(resliceBoxes(scan, address, layer)).toEqual(reslice(whole, address, 'nearest').stored);
});
