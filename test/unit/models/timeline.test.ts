import { describe, expect, test } from 'vitest';
import { checkMesh } from '../../../src-core/mesh/check-mesh';
import { evolve } from '../../../src-core/pipeline/evolution';
import { affineFromAxes } from '../../../src-core/volume/affine';
import { scanSolid } from '../../../src-core/volume/phantom';
import { torus } from '../../../src-core/volume/solids';
import { add, distance, pointAt } from '../../../src-core/volume/vec3';

const solid = torus([0, 0, 0], 11, 5);
/** Turned, mirrored and of unequal spacing, so that a mix-up of frames shows. */
const grid = { size: [40, 40, 14], affine: affineFromAxes([0, 1, 0], [1, 0, 0], [0, 0, 1.3], [-19.5, -19.5, -8.5]) };
const volume = scanSolid(solid, grid);
const region = { seedsMm: [[11, 0, 0]] };
const lastOf = (evolution) => evolution.steps.length - 1;

function amend(evolution, afterStep, model) {
  evolution.amend({ afterStep, settings: { ...region, model } });
  while (!evolution.finished) evolution.advance();
  return evolution.modelAt(lastOf(evolution));
}

function meanError(evolution) {
  const { positionsMm } = evolution.meshAt(lastOf(evolution));
  const errors = Array.from({ length: positionsMm.length / 3 }, (_, at) => Math.abs(solid(pointAt(positionsMm, at))));
  return errors.reduce((sum, error) => sum + error) / errors.length;
}

describe('a model on the timeline', () => {
  const evolution = evolve(volume, region);
  const rest = lastOf(evolution);
  const balloon = evolution.surfaceAt(rest);

  test.each(['gbbs', 'atlas'])('%s follows the balloon, alike whether chosen at the start or afterwards', (kind) => {
    expect(amend(evolution, rest, { kind }).shape.kind).toBe(kind);
    expect(evolution.surfaceAt(rest)).toBe(balloon);
    for (const step of [rest + 1, lastOf(evolution)])
      expect(checkMesh(evolution.meshAt(step)).check).toMatchObject({ valid: true, genus: 1 });
    expect(meanError(evolution)).toBeLessThan(0.1);
    const direct = evolve(volume, { ...region, model: { kind } });
    expect(direct.steps).toEqual(evolution.steps);
    expect(direct.surfaceAt(lastOf(direct)).pointsMm).toEqual(evolution.surfaceAt(lastOf(evolution)).pointsMm);
  });

  test('leaving the model brings the balloon back', () => {
    amend(evolution, rest, { kind: 'atlas' });
    expect(amend(evolution, lastOf(evolution), undefined)).toBeUndefined();
    expect(evolution.surfaceAt(lastOf(evolution))).toBe(balloon);
  });

  test('a drag is one step, which moves the surface near its control point and nowhere else', () => {
    const { positionsMm } = amend(evolution, rest, { kind: 'gbbs' }).shape.controlMesh;
    const [fitted, before] = [lastOf(evolution), evolution.surfaceAt(lastOf(evolution)).pointsMm];
    const top = Math.floor(positionsMm.findIndex((value, at) => at % 3 === 2 && value > 4.7) / 3);
    const fromMm = pointAt(positionsMm, top);
    const dragged = amend(evolution, fitted, { kind: 'gbbs', drags: [{ fromMm, toMm: add(fromMm, [0, 0, 2]) }] });
    expect([lastOf(evolution), dragged.warnings]).toEqual([fitted + 1, []]);
    const after = evolution.surfaceAt(fitted + 1).pointsMm;
    // The centre of a patch weighs its own vertex 0.52 to 0.61, by valence.
    expect(after[3 * top + 2] - before[3 * top + 2]).toBeCloseTo(2 * 0.565, 0.7);
    const moved = [...Array(after.length / 3).keys()].filter(
      (at) => distance(pointAt(after, at), pointAt(before, at)) > 0,
    );
    expect(Math.max(...moved.map((at) => distance(pointAt(before, at), fromMm)))).toBeLessThan(12);

    const through = amend(evolution, fitted, { kind: 'gbbs', drags: [{ fromMm, toMm: add(fromMm, [0, 0, -30]) }] });
    expect(through.warnings[0]).toMatch(/would cross itself/);
    expect(checkMesh(evolution.meshAt(fitted + 1)).check.valid).toBe(true);
  });
});
