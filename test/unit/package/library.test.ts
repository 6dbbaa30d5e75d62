import { expect, test } from 'vitest';
import * as library from '../../../src-core/library';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball } from '../../../src-core/volume/solids';

const volume = scanSolid(ball([0, 0, 0], 7), centredGrid([24, 24, 24]));
const seedsMm = [[0, 0, 0] as const];

test('the library promises these names and no more', () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'detectEdges',
    'exportInspection',
    'exportSurface',
    'inspect',
    'openScan',
    'segment',
    'shapeOf',
    'surfaces',
    'writeVolume',
  ]);
});

test.each([
  [{ seedsMm, minRadius: 2 }, /minRadius/],
  [{ seedsMm: [0, 0, 0] }, /seedsMm/],
  [{ seedsMm: [[0, NaN, 0]] }, /seedsMm/],
  [{ seedsMm: [] }, /seed/],
  [{ seedsMm, range: [900, 100] }, /range|intensit/],
  [{ seedsMm, chordMm: 0 }, /chordMm/],
  [undefined, /seedsMm/],
])('segment refuses the options %j', (options, message) => {
  const run = () => library.segment(volume, options);
  expect(run).toThrow(library.InputError);
  expect(run).toThrow(message);
});

test('an export refuses a copy of a result, and a space that it does not know', () => {
  const result = library.segment(volume, { seedsMm, maxSteps: 1 });
  expect([result.steps, result.converged]).toEqual([1, false]);
  expect(() => library.exportSurface('a.stl', { ...result })).toThrow('not a copy');
  expect(() => library.exportSurface('a.stl', result, { space: 'RAS' })).toThrow('space');
});

test('a tolerance gives fewer patches, within it', () => {
  const plain = library.segment(volume, { seedsMm });
  const { patches, refit, volumeMm3, areaMm2 } = library.segment(volume, { seedsMm, toleranceMm: 0.2 });
  expect(patches).toBeLessThan(plain.patches / 2);
  expect(refit).toMatchObject({ patches, originalPatches: plain.patches });
  expect(Math.abs(volumeMm3 - plain.volumeMm3)).toBeLessThan(0.2 * areaMm2);
});
