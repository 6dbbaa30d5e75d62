import { describe, expect, test } from 'vitest';
import { SAMPLE_STATES } from '../../../src-core/balloon/types';
import { encloses } from '../../../src-core/mesh/encloses';
import { TriangleTree } from '../../../src-core/mesh/triangle-tree';
import { Evolution, evolve } from '../../../src-core/pipeline/evolution';
import { measureSurface } from '../../../src-core/surface/measure';
import { deformSurface, sampleSurface } from '../../../src-core/surface/samples';
import { tessellate } from '../../../src-core/surface/tessellate';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball, capsule, torus, union, without } from '../../../src-core/volume/solids';
import { distance, length } from '../../../src-core/volume/vec3';
import { expectSound, posedGrid, verticesOf } from '../../support/balloon';

const ring = torus([0, 0, 0], 12, 5);
const ringScan = scanSolid(ring, posedGrid(44, 3));
const ringSettings = { seedsMm: [[12, 0, 0]] };
const lastStep = (evolution) => evolution.steps.length - 1;
const largestGap = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);
const eventsOf = (evolution, kind) =>
  evolution.steps.flatMap((step) => step.events).filter((event) => event.kind === kind);

describe('in a noisy, mirrored, oblique scan of a ring', () => {
  const evolution = evolve(ringScan, ringSettings);

  test('the fronts fuse, and the surface ends within a twentieth of a voxel', () => {
    const mesh = evolution.meshAt(lastStep(evolution));
    expect(expectSound(mesh)).toEqual([1, 1]);
    const errors = verticesOf(mesh).map((vertex) => Math.abs(ring(vertex)));
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.05);
    expect(eventsOf(evolution, 'topology')).not.toEqual([]);
    expect(evolution).toMatchObject({ converged: true, warnings: [] });
  });

  test('history gives each surface as it was when its step was the latest', () => {
    const again = new Evolution(ringScan, ringSettings);
    for (let step = 0; step <= lastStep(evolution); step++, again.advance()) {
      expect(
        Buffer.from(again.previewAt(step).pointsMm.buffer).equals(
          Buffer.from(evolution.previewAt(step).pointsMm.buffer),
        ),
      ).toBe(true);
    }
    expect(again.steps).toEqual(evolution.steps);
    expect(() => evolution.surfaceAt(999)).toThrow(`from 0 to ${lastStep(evolution)}`);
  });

  test('stopping early gives that very step', () => {
    const early = evolve(ringScan, ringSettings, { maxSteps: 12 });
    expect(early.converged).toBe(false);
    expect(early.surfaceAt(lastStep(early))).toEqual(evolution.surfaceAt(12));
  });

  test('samples say whether they move, and what holds them', () => {
    const statesAt = (step) => new Set(Array.from(evolution.forcesAt(step).states, (state) => SAMPLE_STATES[state]));
    expect(statesAt(2)).toEqual(new Set(['moving']));
    expect(statesAt(lastStep(evolution))).toEqual(new Set(['edge']));
  });

  test.each([undefined, 'gbbs', 'atlas'])('with model %s, the forces shown lead to the next surface', (kind) => {
    const rest = lastStep(evolution);
    const run = kind
      ? evolution.amended({ afterStep: rest, settings: { ...ringSettings, model: { kind } } })
      : evolution;
    while (!run.finished) run.advance();
    const seen = new Set();
    for (let step = kind ? rest : 0; step < lastStep(run); step++) {
      const { forces, samplesMm } = run.forcesAt(step);
      const kinds = Object.keys(forces);
      if (kinds.length === 0) continue;
      seen.add(`${run.steps[step].phase}: ${kinds.sort()}`);
      const [before, next] = [run.previewAt(step), run.previewAt(step + 1)];
      const moved = deformSurface(
        before,
        samplesMm.map((_, at) => kinds.reduce((sum, each) => sum + forces[each][at], 0)),
      );
      expect(largestGap(run.deformedAt(step).pointsMm, moved.pointsMm)).toBeLessThan(1e-9);
      if (
        next.patches.length === before.patches.length &&
        next.patches.every((point, at) => point === before.patches[at])
      ) {
        // The fit keeps its forces in 32 bits.
        expect(largestGap(moved.pointsMm, next.pointsMm)).toBeLessThan(1e-5);
        continue;
      }
      // Another layout follows the moved surface only to a share of its patches' size.
      const [toMoved, toBefore] = [moved, before].map((surface) => new TriangleTree(tessellate(surface, 0.05)));
      const gained = verticesOf({ positionsMm: sampleSurface(next).pointsMm }).filter(
        (point) => toBefore.distanceFrom(point) > 0.75,
      );
      const [left, gone] = [toMoved, toBefore].map((tree) =>
        gained.reduce((sum, point) => sum + tree.distanceFrom(point), 0),
      );
      expect(left).toBeLessThanOrEqual(gone / 3);
    }
    expect([...seen]).toEqual(
      {
        undefined: ['inflate: boundary,pressure,slide,stiffness', 'fit: boundary,slide,stiffness'],
        gbbs: ['fit: boundary,stiffness'],
        atlas: ['fit: boundary'],
      }[kind],
    );
  });

  test("each step's volume is that of its patches, and the energy falls from all the area to none", () => {
    for (const { step, volumeMm3 } of evolution.steps)
      expect(volumeMm3).toBeCloseTo(measureSurface(evolution.previewAt(step)).volumeMm3, 6);
    expect(evolution.steps[0].energyMm2).toBeCloseTo(measureSurface(evolution.previewAt(0)).areaMm2, 6);
    expect(evolution.steps.at(-1).energyMm2).toBe(0);
  });
});

describe('a leak', () => {
  const chamber = ball([-10, 0, 0], 8);
  const scan = scanSolid(
    union([chamber, ball([10, 0, 0], 8), capsule([-10, 0, 0], [10, 0, 0], 3)]),
    centredGrid([44, 22, 22]),
  );
  const leaking = { seedsMm: [[-10, 0, 0]], range: [600, 2000] };
  const mended = { ...leaking, barriers: [{ kind: 'plane', pointMm: [-2, 0, 0], normal: [1, 0, 0] }] };
  const volumeOf = (evolution) => measureSurface(evolution.surfaceAt(lastStep(evolution))).volumeMm3;
  const CHAMBER_MM3 = (4 / 3) * Math.PI * 8 ** 3;

  test.each([0.3, 1])('is mended by rewinding to %f of the run, and the amendments replay', (share) => {
    const evolution = evolve(scan, leaking);
    expect(volumeOf(evolution)).toBeGreaterThan(1.9 * CHAMBER_MM3);
    const amendment = { afterStep: Math.round(share * lastStep(evolution)), settings: mended };
    const kept = evolution.surfaceAt(amendment.afterStep);
    evolution.amend(amendment);
    while (!evolution.finished) evolution.advance();
    expect(volumeOf(evolution) / CHAMBER_MM3).toBeCloseTo(1, 1);
    expect(evolution.surfaceAt(amendment.afterStep)).toEqual(kept);
    expect(evolve(scan, leaking, { amendments: [amendment] }).steps).toEqual(evolution.steps);
  });

  test('is not touched by an amendment that is refused', () => {
    const evolution = evolve(scan, leaking);
    const before = [...evolution.steps];
    expect(() => evolution.amend({ afterStep: 3, settings: { seedsMm: [[500, 0, 0]] } })).toThrow(/outside/);
    expect(evolution.steps).toEqual(before);
  });
});

test('reaching the border is reported with its place and step', () => {
  const evolution = evolve(scanSolid(ball([0, 0, 6], 10), centredGrid([28, 28, 24])), { seedsMm: [[0, 0, 4]] });
  const [{ positionMm, message }] = eventsOf(evolution, 'border');
  expect(Math.abs(positionMm[2] - 12)).toBeLessThan(1);
  expect(length([positionMm[0], positionMm[1], 0])).toBeLessThan(8);
  expect(message).toContain(
    `at step ${evolution.steps.find((step) => step.events.some(({ kind }) => kind === 'border')).step}`,
  );
  expect(evolution.warnings).toEqual([message]);
});

test('an amendment goes on from the standing surface as the region shrinks, grows and gains a separate piece', () => {
  const scan = scanSolid(union([capsule([-14, 0, 0], [6, 0, 0], 7), ball([18, 0, 0], 2)]), centredGrid([49, 21, 21]));
  const within = (from, to, ...seedsMm) => ({
    seedsMm,
    range: [600, 2000],
    boxMm: { min: [from, -20, -20], max: [to, 20, 20] },
  });
  const first = evolve(scan, within(-30, 0, [-4, 0, 0]));
  const amended = first.amended({ afterStep: lastStep(first), settings: within(-12, 30, [-4, 0, 0], [18, 0, 0]) });
  expect(amended.advance().volumeMm3).toBeGreaterThan(0.3 * first.steps.at(-1).volumeMm3);
  while (!amended.finished) amended.advance();
  const mesh = amended.meshAt(lastStep(amended));
  expect(expectSound(mesh)).toEqual([2, 0]);
  expect([-13, -11, 12, 15, 18].map((x) => encloses(mesh, [x, 0, 0]))).toEqual([false, true, true, false, true]);
  expect(first.finished && encloses(first.meshAt(lastStep(first)), [-13, 0, 0])).toBe(true);
});

test('a gap is marked at the first step that comes to it', () => {
  const room = ball([0, 0, 0], 18);
  const wall = without((point) => Math.abs(room(point) - 1.5) - 1.5, capsule([0, 0, 0], [30, 0, 0], 3));
  const evolution = evolve(scanSolid(wall, centredGrid([64, 46, 46])), { seedsMm: [[-8, 0, 0]], stopAt: 'edges' });
  const marked = evolution.steps.find(({ events }) => events.some(({ kind }) => kind === 'leak'));
  const { positionMm } = marked.events.find(({ kind }) => kind === 'leak');
  expect(distance(positionMm, [19.5, 0, 0])).toBeLessThan(3);
  const gapAt = (step) => new TriangleTree(evolution.meshAt(step)).distanceFrom(positionMm);
  expect(gapAt(marked.step)).toBeLessThan(2.5);
  expect(gapAt(marked.step - 1)).toBeGreaterThan(1.4);
});

test('the final fit reports its progress, and a run that is cancelled there leaves the next one unharmed', () => {
  const fractions = [];
  const whole = evolve(ringScan, ringSettings, {
    progress: (stage, fraction) => stage === 'Fitting the surface' && fractions.push(fraction),
  });
  expect(new Set(fractions).size).toBeGreaterThanOrEqual(9);
  expect(fractions.every((fraction) => fraction > 0 && fraction < 1)).toBe(true);

  const cancel = (stage, fraction) => {
    if (stage === 'Fitting the surface' && fraction === fractions[4]) throw new Error('Cancelled');
  };
  expect(() => evolve(ringScan, ringSettings, { progress: cancel })).toThrow('Cancelled');
  const again = evolve(ringScan, ringSettings);
  expect(again.surfaceAt(lastStep(again))).toEqual(whole.surfaceAt(lastStep(whole)));
});
