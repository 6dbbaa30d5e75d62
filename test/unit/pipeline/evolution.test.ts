import { describe, expect, test } from 'vitest';
import { SAMPLE_STATES } from '../../../src-core/balloon/types';
import { Evolution, evolve } from '../../../src-core/pipeline/evolution';
import { measureSurface } from '../../../src-core/surface/measure';
import { sampleSurface } from '../../../src-core/surface/samples';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball, capsule, torus, union } from '../../../src-core/volume/solids';
import { add, distance, length, pointAt } from '../../../src-core/volume/vec3';
import { expectSound, posedGrid, verticesOf } from '../../support/balloon';

const ring = torus([0, 0, 0], 12, 5);
const ringScan = scanSolid(ring, posedGrid(44, 3));
const ringSettings = { seedsMm: [[12, 0, 0]] };
const lastStep = (evolution) => evolution.steps.length - 1;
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

  test('forces say which samples move, and the deformed surface passes through their ends', () => {
    const statesAt = (step) => new Set(Array.from(evolution.forcesAt(step).states, (state) => SAMPLE_STATES[state]));
    expect(statesAt(2)).toEqual(new Set(['moving']));
    expect(statesAt(lastStep(evolution))).toEqual(new Set(['edge']));
    const { samplesMm, motionsMm } = evolution.forcesAt(12);
    const { pointsMm } = sampleSurface(evolution.deformedAt(12));
    for (let sample = 0; sample < samplesMm.length / 3; sample++) {
      const end = add(pointAt(samplesMm, sample), pointAt(motionsMm, sample));
      expect(distance(pointAt(pointsMm, sample), end)).toBeLessThan(1e-9);
    }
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
