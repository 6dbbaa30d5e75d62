import { describe, expect, test } from 'vitest';
import { TriangleTree } from '../../../src-core/mesh/triangle-tree';
import { evolve } from '../../../src-core/pipeline/evolution';
import { applyEdit, meshesToLevelSet } from '../../../src-core/pipeline/hand-edits';
import { Replay } from '../../../src-core/pipeline/replay';
import { packShape } from '../../../src-core/region/level-set/shape';
import { measureSurface } from '../../../src-core/surface/measure';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import { ball, box, capsule, union } from '../../../src-core/volume/solids';
import { distance, normalize, scale } from '../../../src-core/volume/vec3';
import { expectSound, posedGrid, verticesOf } from '../../support/balloon';

const R = 11;
const ballVolume = (radius) => (4 / 3) * Math.PI * radius ** 3;
const capVolume = (height, radius = R) => (Math.PI * height ** 2 * (3 * radius - height)) / 3;
/** What two balls share, with their centres d apart. */
const lensVolume = (a, b, d) => (Math.PI * (a + b - d) ** 2 * (d ** 2 + 2 * d * (a + b) - 3 * (a - b) ** 2)) / (12 * d);

// A turned, left-handed grid of unequal spacing.
const volume = scanSolid(ball([0, 0, 0], R), posedGrid(46, 3));
const lastOf = (evolution) => {
  const step = evolution.steps.length - 1;
  return { surface: evolution.surfaceAt(step), mesh: evolution.meshAt(step) };
};
const inflated = lastOf(evolve(volume, { seedsMm: [[0, 0, 0]] }));
const volumeOf = ({ surface }) => measureSurface(surface).volumeMm3;

function edited(edits, start = inflated, context = { volume }) {
  return edits.reduce((sound, edit, at) => {
    const outcome = applyEdit(context, sound ?? undefined, edit, edits.slice(0, at));
    expect(outcome.refusal).toBeUndefined();
    return { ...outcome.sound, isLocal: outcome.isLocal };
  }, start);
}
const paint = (pointsMm, radiusMm, more = {}) => ({ kind: 'paint', pointsMm, radiusMm, ...more });
/** Creases are rounded by about a voxel, which moves a volume by 1 or 2%. */
const expectVolume = (sound, wanted, share = 0.02) =>
  expect(Math.abs(volumeOf(sound) / wanted - 1)).toBeLessThan(share);

describe('an edit near one place', () => {
  test('adds the brush, and leaves the control points of the far side where they were', () => {
    const after = edited([paint([[R, 0, 0]], 3)]);
    expect(after.isLocal).toBe(true);
    expect(expectSound(after.mesh)).toEqual([1, 0]);
    expect((volumeOf(after) - volumeOf(inflated)) / (ballVolume(3) - lensVolume(R, 3, R))).toBeCloseTo(1, 0.6);
    const now = verticesOf({ positionsMm: after.surface.pointsMm });
    const far = verticesOf({ positionsMm: inflated.surface.pointsMm }).filter(([x]) => x < -9.5);
    expect(far.length).toBeGreaterThan(30);
    expect(Math.max(...far.map((old) => Math.min(...now.map((point) => distance(point, old)))))).toBeLessThan(1e-9);
    const between = verticesOf(after.mesh).filter(([x]) => x < 8);
    expect(Math.max(...between.map((point) => Math.abs(distance(point, [0, 0, 0]) - R)))).toBeLessThan(0.2);
  });

  test('bores a tunnel, which is a handle', () => {
    const after = edited([{ ...paint([[0, 0, -15], [0, 0, 15]], 3), kind: 'erase' }]); // prettier-ignore
    expect(expectSound(after.mesh)).toEqual([1, 1]);
    expectVolume(after, ballVolume(Math.sqrt(R ** 2 - 9)));
  });

  test('stays sound, and true to the strokes, through a run of random ones', () => {
    const random = seededRandom(5);
    const place = () => scale(normalize([random() - 0.5, random() - 0.5, random() - 0.5]), R);
    let [sound, truth, local] = [inflated, ball([0, 0, 0], R), 0];
    for (let stroke = 0; stroke < 6; stroke++) {
      const [from, radiusMm, before] = [place(), 2 + 2 * random(), truth];
      const tool = capsule(from, scale(from, 1.2), radiusMm);
      truth = (point) => (stroke % 2 ? Math.max(before(point), -tool(point)) : Math.min(before(point), tool(point)));
      sound = edited([{ kind: stroke % 2 ? 'erase' : 'paint', pointsMm: [from, scale(from, 1.2)], radiusMm }], sound);
      expectSound(sound.mesh);
      local += Number(sound.isLocal);
    }
    const errors = verticesOf(sound.mesh).map((point) => Math.abs(truth(point)));
    expect(local).toBeGreaterThanOrEqual(5);
    expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(0.1);
    expect(Math.max(...errors)).toBeLessThan(0.7);
  });

  test('smooths a bump away under a stroke', () => {
    const bumpy = edited([paint([[R, 0, 0]], 1.8)]);
    const reach = ({ mesh }) => Math.max(...verticesOf(mesh).map(([x]) => x)) - R;
    const after = edited([{ kind: 'smooth', sizeMm: 5, stroke: { pointsMm: [[R, 0, 0]], radiusMm: 6 } }], bumpy);
    expect(reach(bumpy)).toBeGreaterThan(1.4);
    expect(Math.abs(reach(after))).toBeLessThan(0.6);
  });
});

test('scissors cut a prism, or from an eye a cone, and remove either side', () => {
  const loopMm = [[6, -20, 0], [20, -20, 0], [20, 20, 0], [6, 20, 0]]; // prettier-ignore
  const cut = { kind: 'cut', loopMm, direction: [0, 0, 1] };
  expectVolume(edited([{ ...cut, removes: 'inside' }]), ballVolume(R) - capVolume(5));
  expectVolume(edited([{ ...cut, removes: 'outside' }]), capVolume(5), 0.04);
  // The plane through the eye and the loop's side passes 6 · 20 / √(6² + 20²) from the centre.
  const fromEye = edited([{ ...cut, eyeMm: [0, 0, -20], removes: 'outside' }]);
  expectVolume(fromEye, capVolume(R - 120 / Math.hypot(6, 20)), 0.04);
});

test('growing, shrinking and hollowing go by the distance', () => {
  expectVolume(edited([{ kind: 'grow', distanceMm: 2.5 }]), ballVolume(R + 2.5));
  expectVolume(edited([{ kind: 'shrink', distanceMm: 4 }]), ballVolume(R - 4));
  const hollow = edited([{ kind: 'hollow', thicknessMm: 5 }]);
  expect(expectSound(hollow.mesh)).toEqual([2, 0]);
  expectVolume(hollow, ballVolume(R) - ballVolume(R - 5));
  expect(applyEdit({ volume }, inflated, { kind: 'shrink', distanceMm: 12 }, [])).toEqual({
    refusal: 'would leave nothing',
  });
});

test('a piece is kept or removed whole', () => {
  const two = edited([paint([[12, 12, 0]], 4)]);
  expect(expectSound(two.mesh)).toEqual([2, 0]);
  const kept = edited([{ kind: 'keep-piece', pointMm: [12, 11, 0] }], two);
  expectVolume(kept, ballVolume(4), 0.05);
  expectVolume(edited([{ kind: 'remove-piece', pointMm: [12, 11, 0] }], two), volumeOf(two) - volumeOf(kept), 1e-9);
});

describe('with another surface', () => {
  const other = edited([paint([[10, 0, 0]], 7)], null);
  const shape = packShape(meshesToLevelSet(volume, [other.mesh]));
  const lens = lensVolume(R, 7, 10);

  test('uniting, subtracting and intersecting give the volumes of two balls', () => {
    expectVolume(edited([{ kind: 'unite', shape }]), ballVolume(R) + ballVolume(7) - lens);
    expectVolume(edited([{ kind: 'subtract', shape }]), ballVolume(R) - lens);
    expectVolume(edited([{ kind: 'intersect', shape }]), lens, 0.05);
  });

  test('one that keeps out neither inflates nor is painted into it', () => {
    const { mesh } = lastOf(evolve(volume, { seedsMm: [[-4, 0, 0]], keepOut: shape, edits: [paint([[6, 8, 0]], 5)] }));
    expect(Math.min(...verticesOf(mesh).map((point) => distance(point, [10, 0, 0])))).toBeGreaterThan(7 - 0.15);
    expect(Math.max(...verticesOf(mesh).map(([, y]) => y))).toBeGreaterThan(12.5);
  });
});

describe('discs', () => {
  const thick = scanSolid(box([-8, 0, 0], [8, 30, 30]), centredGrid([32, 32, 13], [1, 1, 2]));
  const disc = { normal: [0, 0, 1], thicknessMm: 2 };

  test('are filled between, into the frustum through them', () => {
    const edits = [paint([[0, 0, -6]], 7, { disc }), paint([[5, 0, 6]], 4, { disc }), { kind: 'fill-between' }];
    const filled = edited(edits, null, { volume: thick });
    expect(expectSound(filled.mesh)).toEqual([1, 0]);
    expectVolume(filled, (Math.PI * 12 * (49 + 28 + 16)) / 3 + Math.PI * (49 + 16), 0.05);
  });

  test('end at the faces of the scan', () => {
    const { mesh } = edited([paint([[14, 0, 0]], 6, { disc })], null, { volume: thick });
    expect(Math.max(...verticesOf(mesh).map(([x]) => x))).toBeCloseTo(16, 0.15);
  });

  test('that follow edges stop at the tissue’s boundary', () => {
    const stroke = paint([[-3, -4, 0], [-3, 4, 0]], 7, { disc, followEdges: true }); // prettier-ignore
    const xs = verticesOf(edited([stroke], null, { volume: thick }).mesh).map(([x]) => x);
    expect(Math.abs(Math.max(...xs))).toBeLessThan(0.4);
    expect(Math.min(...xs)).toBeCloseTo(-10, 0);
  });
});

test('snapping draws a surface that is too small onto the boundary', () => {
  const { mesh } = edited([paint([[0.5, 0, 0]], R - 1.5), { kind: 'snap' }], null);
  const errors = verticesOf(mesh).map((point) => Math.abs(distance(point, [0, 0, 0]) - R));
  expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(0.05);
});

test('a threshold takes every piece', () => {
  const scan = scanSolid(union([ball([-7, 0, 0], 5), ball([7, 0, 0], 4)]), centredGrid([30, 16, 16]));
  const all = lastOf(evolve(scan, { seedsMm: [], range: [600, 2000], everyPiece: true }));
  expect(expectSound(all.mesh)).toEqual([2, 0]);
  const tree = new TriangleTree(all.mesh);
  // The half level of a blurred ball lies σ² / r inside it.
  expect([tree.distanceFrom([-7, 0, 0]), tree.distanceFrom([7, 0, 0])]).toEqual([
    expect.closeTo(4.8, 0.5),
    expect.closeTo(3.8, 0.5),
  ]);
});

test('edits made one at a time, undone and made otherwise, give the surface of a fresh run', () => {
  const [a, b, c] = [paint([[R, 0, 0]], 3), paint([[0, R, 0]], 3), { kind: 'keep-piece', pointMm: [0, 0, 0] }];
  const [replay, stages] = [new Replay(), []];
  const settingsOf = (edits) => ({ seedsMm: [[0, 0, 0]], edits });
  const reach = (edits) =>
    replay.reach(volume, { settings: settingsOf(edits), amendments: [] }, Infinity, (stage) => stages.push(stage));
  const counts = [[], [a], [a, b], [a], [a, c], []].map((edits) => reach(edits).steps.length);
  expect(counts.map((count) => count - counts[0])).toEqual([0, 1, 2, 1, 2, 0]);
  expect(stages.filter((stage) => stage === 'Paint')).toHaveLength(2);
  const [stepwise, fresh] = [reach([a, c]), evolve(volume, settingsOf([a, c]))];
  expect(lastOf(stepwise).surface).toEqual(lastOf(fresh).surface);
  expect(fresh.warnings).toEqual(['Edit 2 (Keep piece) changes nothing, and is passed over.']);
});
