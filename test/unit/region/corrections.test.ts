import { describe, expect, test } from 'vitest';
import { cellCount, cellToVoxel, sampleCells, voxelGrid } from '../../../src-core/region/cell-grid';
import { errorBalls, errorLayer, promptAfter } from '../../../src-core/region/clicks/click-depth';
import { cautiousChange, localChange } from '../../../src-core/region/clicks/local-change';
import { standsOutFrom } from '../../../src-core/region/clicks/typicality';
import { centredGrid } from '../../../src-core/volume/phantom';
import { ball, capsule, union, without } from '../../../src-core/volume/solids';
import { voxelToWorld, worldToVoxel } from '../../../src-core/volume/volume';
import { ORIGIN, scanTissues } from './support';

const scan = centredGrid([81, 41, 27], [1, 1, 1.5]);
const grid = voxelGrid(scan);
const beliefIn = (solid) => ({
  grid,
  values: new Float32Array(cellCount(grid)).map((_, cell) => -4 * solid(voxelToWorld(scan, cellToVoxel(grid, cell)))),
});
const clickAt = (pointMm, inside) => ({ voxel: worldToVoxel(scan, pointMm), inside });
const at = (values, pointMm) => sampleCells(grid, values, ...worldToVoxel(scan, pointMm));

describe('the depth of a correction', () => {
  const shown = beliefIn(ball(ORIGIN, 14));
  const after = (pointMm, inside) =>
    promptAfter({ clicks: [clickAt([-9, 0, 0], true)] }, shown, clickAt(pointMm, inside));

  test.each([
    [[20, 0, 0], true, 6],
    [[0, 0, 18], true, 4],
    [[0, 11, 0], false, 3],
  ])('at %j is its distance from the outline, to half a cell', (pointMm, inside, depthMm) => {
    expect(Math.abs(after(pointMm, inside).clicks[1].depthMm - depthMm)).toBeLessThan(0.75);
  });

  test('stops short of a click of the other kind', () => {
    expect(after([-3, 0, 0], false).clicks[1].depthMm).toBeCloseTo(0.6 * 6);
  });

  test('marks a ball around it, and a layer on its side of the outline', () => {
    const prompt = { clicks: [clickAt(ORIGIN, true), { ...clickAt([10, 0, 0], false), depthMm: 4 }] };
    const balls = errorBalls(grid, prompt);
    expect([10, 6, 2, -5].map((x) => at(balls, [x, 0, 0]))).toEqual([-2, -1, 0, 0]);
    const layer = errorLayer(shown, prompt);
    expect([-16, -13, -6, 0].map((x) => Math.round(at(layer, [x, 0, 0])) + 0)).toEqual([0, -2, -1, 0]);
  });
});

describe('an exclusion', () => {
  const [trunk, twig] = [capsule([-30, 0, 0], [30, 0, 0], 5), ball([0, 14, 0], 3)];
  const before = beliefIn(union([trunk, twig]));
  const severed = beliefIn(without(union([trunk, twig]), ball([-15, 0, 0], 7)));
  const holds = ({ belief }, points) => points.map((point) => at(belief.values, point) > 0);
  const promptTo = (pointMm) => promptAfter({ clicks: [clickAt([-28, 0, 0], true)] }, before, clickAt(pointMm, false));

  test('takes what it cuts off, but not what only looked cut off already', () => {
    const change = localChange(before.values, severed, promptTo([-15, 0, 0]));
    expect(holds(change, [[-28, 0, 0], [20, 0, 0], [0, 14, 0]])).toEqual([true, false, true]); // prettier-ignore
  });

  test('cuts an intricate piece from its middle, and only dents it from its skin', () => {
    const points = [[-15, 4, 0], [-15, -3, 0], [20, 0, 0]]; // prettier-ignore
    expect(holds(cautiousChange(before.values, severed, promptTo([-15, 0, 0])), points)).toEqual([false, false, false]);
    expect(holds(cautiousChange(before.values, severed, promptTo([-15, 4, 0])), points)).toEqual([false, true, true]);
  });
});

test('a seed in a vein stands out from the organ around it, and one in the organ does not', () => {
  const [organ, vein] = [ball(ORIGIN, 16), capsule([-12, 0, 0], [12, 0, 0], 3)];
  const volume = scanTissues(scan, [[organ, 1], [vein, 0.3]]); // prettier-ignore
  const standsOut = (pointMm) => standsOutFrom(volume, beliefIn(organ), worldToVoxel(scan, pointMm));
  expect([[2, 0, 0], [2, 9, 3]].map(standsOut)).toEqual([true, false]); // prettier-ignore
});
