import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { voxelGrid } from '../../../src-core/region/cell-grid';
import { promptFrom } from '../../../src-core/region/clicks/prompt';
import { floodFrom, rimOf } from '../../../src-core/region/flood';
import { NestedFloods } from '../../../src-core/region/nested-floods';
import { firstSubvolume } from '../../../src-core/region/subvolume';
import { ladderFrom } from '../../../src-core/region/threshold-ladder';
import { centredGrid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import { ball, box, capsule, union, without } from '../../../src-core/volume/solids';
import { inflate, ORIGIN, scanTissues } from './support';

test('nested floods are the floods of their thresholds, either way up', () => {
  const grid = voxelGrid(centredGrid([8, 7, 6]));
  const [free, start] = [rimOf(grid), 3 + 8 * (3 + 7 * 3)];
  const sorted = (cells) => [...cells].sort((a, b) => a - b);
  const heights = fc.array(fc.integer({ min: 0, max: 9 }), { minLength: free.length, maxLength: free.length });
  fc.assert(
    fc.property(heights, fc.constantFrom(1, -1), (drawn, way) => {
      const upright = Float32Array.from(drawn.with(start, 9));
      const floods = new NestedFloods(grid, upright.map((value) => way * value), free, start, way); // prettier-ignore
      for (const threshold of [8.5, 6.5, 6, 2.5]) {
        const expected = floodFrom(grid, [start], upright, free, threshold).cells;
        expect(sorted(floods.lowerTo(way * threshold, Infinity).cells)).toEqual(sorted(expected));
      }
      expect(floods.lowerTo(-way, 100), 'all 120 inner cells are too many').toBeUndefined();
    }),
    { seed: 12, numRuns: 50 },
  );
});

describe('a cage of bright struts in a body of several tissues', () => {
  const ribs = [-30, -15, 0, 15, 30].flatMap((z) => [
    capsule([-32, -32, z], [32, -32, z], 2),
    capsule([-32, -32, z], [-32, 32, z], 2),
    capsule([32, -32, z], [32, 32, z], 2),
  ]);
  const cage = union([capsule([0, -32, -36], [0, -32, 36], 3), ...ribs]);
  const apart = capsule([-10, 25, -20], [10, 25, 20], 3);
  const volume = scanTissues(centredGrid([100, 100, 90]), [
    [box(ORIGIN, [44, 44, 60]), 0.9],
    [union([cage, apart]), 0.8],
    [ball([0, 0, 0], 18), 0.08],
    [without(box([-24, 0, 0], [20, 44, 60]), cage), 0.06],
  ], 0.02); // prettier-ignore
  const ladderAt = (seedMm) => {
    const { search, seeds } = promptFrom(volume, { seedsMm: [seedMm] });
    return ladderFrom(firstSubvolume(search, seeds, 62, 0.6), seeds[0], seeds);
  };

  test('has a natural threshold a little under half way from the body to the struts', () => {
    const { rungs, natural } = ladderAt([0, -32, 7]);
    // The body has 900 to 960, and the struts 1,700.
    expect(rungs[natural].range[0]).toBeGreaterThan(1100);
    expect(rungs[natural].range[0]).toBeLessThan(1330);
    expect(rungs.at(-1).range[0], 'the last rung stays clear of the body').toBeGreaterThan(960);
  });

  test('has no ladder from the body itself', () => {
    expect(ladderAt([20, 10, 25])).toBeUndefined();
  });

  test('is taken whole by a click in its spine and one in a far rib, and what lies apart is left', () => {
    const { misplaced } = inflate(volume, { seedsMm: [[0, -32, 7], [32, 20, -30]] }); // prettier-ignore
    expect(misplaced(cage, 1.5)).toBe(0);
  });

  test('is taken whole by one click in a box around it', () => {
    const boxMm = { min: [-49, -49, -45], max: [49, 49, 45] };
    expect(inflate(volume, { seedsMm: [[0, -32, 7]], boxMm }).misplaced(cage, 1.5)).toBe(0);
  });

  test('loses the end of one rib to an exclusion, and keeps the others', () => {
    const hints = { seedsMm: [[0, -32, 7], [32, 20, -30]], exclusionsMm: [[-32, 10, 30]] }; // prettier-ignore
    const { reaches } = inflate(volume, hints);
    expect([[-32, 25, 30], [-32, 25, 15], [32, 25, 30], [-32, 25, -30]].map(reaches)).toEqual([false, true, true, true]); // prettier-ignore
  });
});

test.each([1, 2, 3])('a solid whose many small pores look shallow is flooded whole (draw %i)', (draw) => {
  const random = seededRandom(draw);
  const somewhere = () => [random(), random(), random()].map((share) => 44 * share - 22);
  const centres = Array.from({ length: 260 }, somewhere).filter((centre) => Math.hypot(...centre) > 6);
  const large = union(centres.slice(0, 12).map((centre) => ball(centre, 4)));
  const small = union(centres.slice(12).map((centre) => ball(centre, 1 + 0.7 * random())));
  const volume = scanTissues(centredGrid([48, 48, 48]), [
    [without(box(ORIGIN, [99, 99, 99]), union([large, small])), 1],
  ]);
  const { reaches } = inflate(volume, { seedsMm: [ORIGIN] });
  const points = Array.from({ length: 2000 }, () => somewhere().map((mm) => Math.round(mm) + 0.5));
  expect(points.filter((point) => Math.min(large(point), small(point)) > 1.5 && !reaches(point))).toEqual([]);
  expect(points.filter((point) => large(point) < -1 && reaches(point))).toEqual([]);
});
