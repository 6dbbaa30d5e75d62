import { describe, expect, test } from 'vitest';
import { forEachEnclosedRun } from '../../../src-core/mesh/rasterize';
import { segmentVolume } from '../../../src-core/pipeline/segment';
import { cellCount, cellToVoxel } from '../../../src-core/region/cell-grid';
import { volumeMm3Of } from '../../../src-core/region/clicks/belief';
import { reread } from '../../../src-core/region/clicks/correction';
import { inDetail } from '../../../src-core/region/clicks/detail';
import { cellAt, viewAround } from '../../../src-core/region/clicks/field-of-view';
import { withClick } from '../../../src-core/region/clicks/further-click';
import { beliefOf } from '../../../src-core/region/clicks/piece';
import { ask } from '../../../src-core/region/clicks/predict';
import { promptFrom } from '../../../src-core/region/clicks/prompt';
import { clicksOf } from '../../../src-core/region/hints';
import { createRegionField } from '../../../src-core/region/region-field';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import { ball, box, capsule, union, without } from '../../../src-core/volume/solids';
import { add, normalize, scale } from '../../../src-core/volume/vec3';
import { voxelToWorld, worldToVoxel } from '../../../src-core/volume/volume';
import { boundaryErrors, inflate, levelAt, offsetAt, ORIGIN, scanTissues, turnedGrid } from './support';

test('clicks keep their order, but the first seed leads', () => {
  const [a, b, c, d] = [1, 2, 3, 4].map((x) => [x, 0, 0]);
  const order = (clickOrder?) =>
    clicksOf({ seedsMm: [a, b], exclusionsMm: [c, d], clickOrder }).map(({ pointMm }) => pointMm[0]);
  expect(order()).toEqual([1, 2, 3, 4]);
  expect(order(['seed', 'exclusion', 'seed'])).toEqual([1, 3, 2, 4]);
  expect(order(['exclusion', 'exclusion', 'seed'])).toEqual([1, 3, 4, 2]);
});

describe('an organ among three other tissues', () => {
  const organ = union([ball([-4, 0, 0], 15), ball([7, 6, 0], 11)], 4);
  const beside = (solid) => without(solid, organ);
  const volume = scanTissues(turnedGrid(64), [
    [organ, 1],
    [beside(box([-22, 0, 0], [12, 30, 30])), 1.8],
    [beside(box([12, 0, 20], [20, 30, 12])), 0.45],
  ]);
  const seedsMm = [[-2, 3, -4]];

  test('is found from one click, and its boundary lies on the edges to a fraction of a voxel', () => {
    const { field, misplaced } = inflate(volume, { seedsMm });
    expect(misplaced(organ, 1.5)).toBe(0);
    const random = seededRandom(2);
    // One cap lies against the brighter tissue and the other against the dark ground, clear of where three meet.
    for (const pole of [
      [-1, 0, 0],
      [0.1, -0.7, -0.7],
    ]) {
      const near = Array.from({ length: 100 }, () => {
        const way = normalize(add(pole, scale([random() - 0.5, random() - 0.5, random() - 0.5], 0.4)));
        return add([-4, 0, 0], scale(way, 15));
      });
      // Noise of 3% leaves about 0.05 voxel on each place.
      expect(boundaryErrors(volume, field, organ, near).rms).toBeLessThan(0.1);
    }
  });

  test('has its readings numbered, and refuses a number beyond them', () => {
    const candidates = createRegionField(volume, { seedsMm }).candidates();
    expect(candidates.map(({ candidate }) => candidate)).toEqual([1, 2, 3, 4].slice(0, candidates.length));
    // The two balls hold 14,137 and 5,575 mm³, of which they share about 2,300, and the fillet adds a little.
    expect(Math.abs(candidates[0].roughVolumeMm3 / 17_800 - 1)).toBeLessThan(0.12);
    expect(() => createRegionField(volume, { seedsMm, candidate: candidates.length + 1 })).toThrow(/no candidate/);
  });

  test('gives the same field whatever was asked before', () => {
    const hints = { seedsMm, exclusionsMm: [[13, 8, 0]] };
    createRegionField(volume, { seedsMm }).candidates();
    const [remembering, fresh] = [volume, { ...volume }].map((each) => createRegionField(each, hints));
    const line = (field) => Array.from({ length: 100 }, (_, at) => levelAt(volume, field, [0.4 * at - 22, 7, 0]));
    expect(line(remembering)).toEqual(line(fresh));
  });

  test('answers again after it was cancelled', () => {
    const copy = { ...volume };
    let calls = 0;
    const cancelLater = () => {
      if (++calls === 3) throw new Error('cancelled');
    };
    expect(() => createRegionField(copy, { seedsMm }, cancelLater)).toThrow('cancelled');
    expect(inflate(copy, { seedsMm }).misplaced(organ, 1.5)).toBe(0);
  });

  test.each([1, 2, 3])('holds every seed and no exclusion in its mesh, wherever they fall (draw %i)', (draw) => {
    const random = seededRandom(draw);
    const somewhere = () =>
      worldToVoxel(volume, scale([random() - 0.5, random() - 0.5, random() - 0.5], 36)).map(Math.round);
    const [seeds, exclusions] = [
      [worldToVoxel(volume, ORIGIN).map(Math.round), somewhere()],
      [somewhere(), somewhere()],
    ];
    const inWorld = (voxels) => voxels.map((voxel) => voxelToWorld(volume, voxel));
    const { region } = segmentVolume(volume, { seedsMm: inWorld(seeds), exclusionsMm: inWorld(exclusions) });
    const held = new Set();
    forEachEnclosedRun(region.mesh, volume, (first, last, j, k) => {
      for (let i = first; i <= last; i++) held.add(String([i, j, k]));
    });
    expect([...seeds, ...exclusions].map((voxel) => held.has(String(voxel)))).toEqual([true, true, false, false]);
  });
});

describe('an exclusion', () => {
  const [left, right] = [ball([-14, 0, 0], 12), ball([15, 0, 0], 11)];
  const volume = scanSolid(union([left, right, capsule([-14, 0, 0], [15, 0, 0], 4)]), centredGrid([64, 40, 40]));

  test.each([undefined, [600, 2000]])('takes off its lobe and leaves the other as it was, with range %j', (range) => {
    const hints = { seedsMm: [[-14, 0, 0]], range };
    const [before, after] = [inflate(volume, hints), inflate(volume, { ...hints, exclusionsMm: [[15, 0, 0]] })];
    expect(before.reaches([22, 0, 0])).toBe(true);
    expect([[22, 0, 0], [15, 8, 0], [-5, 0, 0]].map(after.reaches)).toEqual([false, false, true]); // prettier-ignore
    for (const way of [
      [-1, 0, 0],
      [-0.6, 0.8, 0],
      [0, -0.6, 0.8],
    ]) {
      // prettier-ignore
      const [was, is] = [before, after].map(({ field }) => offsetAt(volume, field, add([-14, 0, 0], scale(way, 11)), way));
      // A range's limit is found in two ways, with and without corrections, which agree to a hundredth of a voxel.
      expect(Math.abs(is - was)).toBeLessThanOrEqual(range ? 0.01 : 0);
    }
  });

  test('that lies outside the region anyway changes nothing', () => {
    const hints = { seedsMm: [[-14, 0, 0]] };
    const line = (field) => Array.from({ length: 120 }, (_, at) => levelAt(volume, field, [0.5 * at - 30, 3.5, 1]));
    expect(line(createRegionField(volume, { ...hints, exclusionsMm: [[0, 17, 17]] }))).toEqual(
      line(createRegionField(volume, hints)),
    );
  });
});

describe('a cue of size', () => {
  const [core, whole] = [ball(ORIGIN, 7), ball(ORIGIN, 20)];
  const volume = scanTissues(centredGrid([72, 72, 72]), [
    [core, 0.4],
    [whole, 1],
    [without(box([-24, 0, 0], [12, 36, 36]), whole), 0.4],
  ], 0.05); // prettier-ignore
  const boxOf = (half) => ({ min: [-half, -half, -half], max: [half, half, half] });

  test.each([
    [{ roughRadiusMm: 7 }, core],
    [{ roughRadiusMm: 21 }, whole],
    [{ boxMm: boxOf(11) }, core],
    [{ boxMm: boxOf(30) }, whole],
  ])('%j tells a core from the body around it', (cue, solid) => {
    expect(inflate(volume, { seedsMm: [[1, 2, 0]], ...cue }).misplaced(solid, 1.5)).toBe(0);
  });
});

describe('a long vessel that winds between tissues', () => {
  const pointAt = (turn) => [44 * Math.cos(turn), 44 * Math.sin(turn), 12 * turn - 42];
  const vessel = union(Array.from({ length: 28 }, (_, at) => capsule(pointAt(at / 4), pointAt((at + 1) / 4), 2)));
  const volume = scanTissues(centredGrid([104, 104, 104]), [
    [vessel, 1],
    [box([-30, 0, 0], [30, 60, 60]), 0.3],
    [box([0, -30, 0], [60, 30, 60]), 0.15],
  ], 0.04); // prettier-ignore
  const turns = Array.from({ length: 29 }, (_, at) => at / 4);
  const { search, prompt } = promptFrom(volume, { seedsMm: [pointAt(3.5)] });
  const believes = (piece, turn) => {
    const { grid, values } = beliefOf(piece);
    const cell = cellAt(grid, worldToVoxel(volume, pointAt(turn)));
    return cell !== undefined && values[cell] > 0;
  };
  const stub = () => {
    const first = ask(search, { view: viewAround(volume, prompt.clicks[0].voxel, 48), prompt });
    return { prompt, first: () => first, corrections: [] };
  };

  test('is traced from a short piece to both its ends, and no further', () => {
    expect(turns.filter((turn) => believes(stub(), turn)).length).toBeLessThan(8);
    const traced = inDetail(search, stub());
    expect(turns.filter((turn) => !believes(traced, turn))).toEqual([]);
    // A tube of radius 2 and length 319.
    expect(Math.abs(volumeMm3Of(volume, beliefOf(traced)) / 4010 - 1)).toBeLessThan(0.3);
  });

  test('is cut by an exclusion, and keeps the side of its seed', () => {
    const exclusion = { voxel: worldToVoxel(volume, pointAt(5.5)), inside: false };
    const [cut] = withClick(search, [stub()], { clicks: [...prompt.clicks, exclusion] });
    expect([0.5, 2, 3.5, 4.5, 5.5, 6.5].map((turn) => believes(cut, turn))).toEqual([
      true,
      true,
      true,
      true,
      false,
      false,
    ]);
  });
});

test('an exclusion deep in a reading that is far too large has the clicks read afresh', () => {
  const [body, gland] = [ball(ORIGIN, 44), ball([8, 0, 0], 6)];
  const volume = scanTissues(centredGrid([96, 96, 96]), [[body, 1], [gland, 0.1]], 0.015); // prettier-ignore
  const { search, prompt } = promptFrom(volume, { seedsMm: [[8, 0, 0]] });
  const grid = viewAround(volume, prompt.clicks[0].voxel, 100);
  const values = new Float32Array(cellCount(grid)).map(
    (_, cell) => -body(voxelToWorld(volume, cellToVoxel(grid, cell))),
  );
  const whole = { prompt, first: () => ({ grid, values }), corrections: [] };
  const exclusionAt = (x) => ({ voxel: worldToVoxel(volume, [x, 0, 0]), inside: false });
  // The gland holds 905 mm³.
  expect(Math.abs(volumeMm3Of(volume, reread(search, whole, exclusionAt(-6)).first()) / 905 - 1)).toBeLessThan(0.3);
  expect(reread(search, whole, exclusionAt(42))).toBeUndefined();
});
