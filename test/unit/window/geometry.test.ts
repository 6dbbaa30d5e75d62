import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatNumber, formatPoint, safeFileName } from '../../../renderer/format';
import { carryOver } from '../../../renderer/stores/carry-over';
import { pathToOpen } from '../../../renderer/stores/dropped-paths';
import { lookingFrom, orbiting, sceneProjection } from '../../../renderer/views/scene/camera';
import { castRay } from '../../../renderer/views/scene/pick';
import { cutMesh } from '../../../renderer/views/slice/outline';
import { slicePlanes, sliceProjection } from '../../../renderer/views/slice/slice-plane';
import { displayMesh } from '../../../src-core/host/debugger/display-mesh';
import { affineFromAxes } from '../../../src-core/volume/affine';
import { centredGrid } from '../../../src-core/volume/phantom';
import { add, cross, distance, dot, length, normalize, scale } from '../../../src-core/volume/vec3';
import { voxelToWorld } from '../../../src-core/volume/volume';
import { sphereSurface } from '../../support/surfaces';

const SIZE = { width: 500, height: 300 };
const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((value) => value / 1000);
const vector = fc.tuple(between(-1, 1), between(-1, 1), between(-1, 1));

/** Any turn, either handedness, unequal spacing. */
const anyGrid = fc
  .tuple(vector, vector, fc.boolean(), fc.tuple(between(0.3, 4), between(0.3, 4), between(0.3, 4)))
  .filter(([a, b]) => length(cross(a, b)) > 0.1)
  .map(([a, b, mirrored, spacing]) => {
    const [i, k] = [normalize(a), normalize(cross(a, b))];
    const axes = [i, cross(k, i), scale(k, mirrored ? -1 : 1)].map((axis, at) => scale(axis, spacing[at]));
    return { size: [11, 17, 7], affine: affineFromAxes(axes[0], axes[1], axes[2], [40, -30, 900]) };
  });

test('on any grid the slices face the radiologist, take three different axes, and keep lengths', () => {
  fc.assert(
    fc.property(anyGrid, (grid) => {
      const { axial, coronal, sagittal } = slicePlanes(grid);
      expect([axial.axis, coronal.axis, sagittal.axis].sort()).toEqual([0, 1, 2]);
      const leanings = [
        axial.right[0],
        axial.down[1],
        coronal.right[0],
        -coronal.down[2],
        sagittal.right[1],
        -sagittal.down[2],
      ];
      expect(Math.min(...leanings)).toBeGreaterThan(0);
      for (const plane of [axial, coronal, sagittal]) {
        const projection = sliceProjection(plane, 3, { zoom: 2, panMm: [1, -2] }, SIZE);
        const [from, to] = [[3, 3, 3], add([3, 3, 3], add(scale(plane.voxelRight, 2), plane.voxelDown))].map((voxel) =>
          voxelToWorld(grid, voxel),
        );
        const [[x0, y0], [x1, y1]] = [from, to].map(projection.toScreen);
        expect(Math.min(x1 - x0, y1 - y0)).toBeGreaterThan(0);
        expect(Math.hypot(x1 - x0, y1 - y0) / projection.pixelsPerMm).toBeCloseTo(distance(from, to), 8);
        expect(distance(projection.toWorld([x1, y1], from), to)).toBeLessThan(1e-8);
      }
    }),
    { seed: 1 },
  );
});

const sphere = displayMesh(sphereSurface([3, 2, 1], 5, 2));

test.each([0, 3, 4.5])('a plane %f mm from a sphere’s centre cuts it in one closed circle', (height) => {
  const cut = { right: [1, 0, 0], down: [0, 1, 0], inward: [0, 0, 1], centreMm: [0, 0, 1 + height] };
  const [{ points, closed }, ...others] = cutMesh(sphere.positionsMm, sphere.triangles, cut);
  expect([closed, others]).toEqual([true, []]);
  for (let at = 0; at < points.length; at += 2) {
    expect(Math.hypot(points[at] - 3, points[at + 1] - 2, height)).toBeCloseTo(5, 1);
  }
});

test('a ray meets a sphere’s near side, or its far side where the near one is clipped', () => {
  const cast = (admits) => castRay(sphere.positionsMm, sphere.triangles, [3, 5, -19], [0, 0, 1], admits)?.t;
  expect(cast(() => true)).toBeCloseTo(20 - 4, 1);
  expect(cast((t) => t > 20)).toBeCloseTo(20 + 4, 1);
});

test('the scene turns the way the pointer moves, and the camera stays square', () => {
  const camera = lookingFrom([0, -100, 0], [0, 0, 0], [0, 0, 1]);
  const turned = orbiting(camera, [30, 20]);
  const [x, y] = sceneProjection(turned, SIZE).toScreen([0, -10, 0]);
  expect([x > SIZE.width / 2, y > SIZE.height / 2]).toEqual([true, true]);
  expect(dot(turned.forward, turned.up)).toBeCloseTo(0, 12);
});

test('a corrected spacing leaves seeds and rulers on their voxels', () => {
  const surfaces = [{ id: 'a', settings: { seedsMm: [[1, 2, 3]], minRadiusMm: 2 }, run: { step: 3 } }];
  const content = {
    edges: {},
    tools: {},
    surfaces,
    measurements: [
      {
        id: 'm',
        pointsMm: [
          [0, 0, 0],
          [0, 0, 4],
        ],
      },
    ],
  };
  const carried = carryOver(content, 'first', {
    from: centredGrid([9, 9, 9]),
    to: centredGrid([9, 9, 9], [1, 1, 2.5]),
  });
  expect(carried.surfaces).toEqual([{ id: 'a', settings: { seedsMm: [[1, 2, 7.5]] } }]);
  expect(carried.measurements[0].pointsMm[1]).toEqual([0, 0, 10]);
});

test.each([
  [['/a/1.dcm', '/a/2.dcm'], '/a/'],
  [['C:\\a\\s.raw', 'C:\\a\\s.MHD'], 'C:\\a\\s.MHD'],
  [['/a/scan.nii', '/a/work.voxform'], '/a/work.voxform'],
])('a drop of %j opens %s', (paths, opened) => {
  expect(pathToOpen(paths)).toBe(opened);
});

test('numbers and names are written plainly', () => {
  expect([1234567.8, 0.00123456, -0, NaN].map((value) => formatNumber(value))).toEqual([
    '1\u202f234\u202f568',
    '0.001235',
    '0',
    '–',
  ]);
  expect(formatPoint([-0.001, 12.345, 7], 1)).toBe('0.00, 12.35, 7.00');
  expect(safeFileName('../L5/S1: disc?.stl')).toBe('..-L5-S1- disc-.stl');
});
