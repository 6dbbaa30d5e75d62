import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeVolume } from '../../../src-core/formats/write-volume';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { seededRandom } from '../../../src-core/volume/random';
import { ball } from '../../../src-core/volume/solids';
import { length, normalize, scale } from '../../../src-core/volume/vec3';
import { ellipsoidTop, pointsToCsv, scatter } from '../../support/points';
import { scratchFolder, voxform } from '../../support/voxform';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const readJson = (name) => JSON.parse(readFileSync(at(name), 'utf8'));

describe('fit-convex', () => {
  writeFileSync(at('cap.csv'), pointsToCsv(scatter(ellipsoidTop, 51, 0.06)));

  test('writes the patch as JSON, a mesh and STEP', () => {
    const outputs = ['cap.json', 'cap.STL', 'cap.step'].flatMap((name) => ['-o', at(name)]);
    const { status, stdout } = voxform('fit-convex', at('cap.csv'), ...outputs, '--json');
    expect(status).toBe(0);
    const { patches, residualsMm, sumOfSquaresMm2 } = readJson('cap.json');
    expect(JSON.parse(stdout)).toMatchObject({ shape: 'convex', points: 51, sumOfSquaresMm2 });
    expect([patches.flat(3).length, residualsMm.length]).toEqual([48, 51]);
    expect(readFileSync(at('cap.STL')).readUInt32LE(80)).toBe(2 * 48 * 48);
    const step = readFileSync(at('cap.step'), 'utf8');
    expect(step).toContain('OPEN_SHELL');
    for (const point of patches[0].flat()) expect(step).toContain(`(${point.join(',')})`);
  });

  test.each([
    [['-o', at('cap.nii')], /End it in one of \.json/],
    [['-o', at('absent/cap.json')], /folder does not exist/],
  ])('refuses %j', (flags, message) => {
    expect(voxform('fit-convex', at('cap.csv'), ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test('fit-heights writes the quadric of a saddle', () => {
  writeFileSync(at('saddle.csv'), pointsToCsv(scatter((x, y) => x * y, 200, 0)));
  expect(voxform('fit-heights', at('saddle.csv'), '-o', at('saddle.json')).status).toBe(0);
  const [chart, ...others] = readJson('saddle.json').model.charts;
  expect([chart.kind, others]).toEqual(['saddle', []]);
  expect(chart.height[4]).toBeCloseTo(1, 6);
});

describe('segment --model', () => {
  writeVolume(at('ball.nrrd'), scanSolid(ball([0, 0, 0], 12), centredGrid([32, 32, 24], [1, 1, 1.4])));
  const segment = (...flags) => voxform('segment', at('ball.nrrd'), '--seed', '1,0,0', '--json', ...flags);

  test.each(['gbbs', 'atlas'])('%s gives the ball', (model) => {
    const report = JSON.parse(segment('--model', model, '-o', at(`${model}.json`)).stdout);
    expect(report).toMatchObject({ shells: 1, genus: 0, converged: true, warnings: [] });
    expect(report.volumeMm3 / ((4 / 3) * Math.PI * 12 ** 3)).toBeCloseTo(1, 1.3);
    expect(readJson(`${model}.json`).patches).toHaveLength(report.patches);
    expect(readJson(`${model}.json`).regions[0].model).toMatchObject({ kind: model, space: 'LPS' });
  });

  test('a chart tolerance needs the atlas', () => {
    expect(segment('--chart-tolerance', '1')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--model atlas/),
    });
  });
});

describe('path through a point cloud of one sphere inside another', () => {
  const random = seededRandom(4);
  const shell = (radius) =>
    Array.from({ length: 12 * radius ** 2 }, () => {
      const [z, angle] = [2 * random() - 1, 2 * Math.PI * random()];
      return scale(
        normalize([Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z]),
        radius,
      ).join(' ');
    });
  writeFileSync(at('cloud.xyz'), [...shell(20), ...shell(6)].join('\n'));
  const path = (...flags) => voxform('path', at('cloud.xyz'), '--from', '-13,0,0', '--to', '13,0,0', ...flags);

  test('goes round the inner one', () => {
    expect(path('--radius', '2', '-o', at('path.csv')).status).toBe(0);
    const [header, ...rows] = readFileSync(at('path.csv'), 'utf8').trim().split(/\r?\n/);
    const points = rows.map((row) => row.split(',').slice(0, 3).map(Number));
    expect(header).toBe('x,y,z,distance_mm,clearance_mm');
    expect([points[0], points.at(-1)]).toEqual([[-13, 0, 0], [13, 0, 0]]); // prettier-ignore
    // The points' own balls add about 2 to the sphere.
    expect(Math.min(...points.map(length))).toBeGreaterThan(8);
    expect(Math.min(...points.map(length))).toBeLessThan(11);
  });

  test('says what radius would pass, and writes nothing', () => {
    const { status, stdout, stderr } = path('--radius', '9', '-o', at('none.csv'), '--json');
    const { found, passingRadiusMm } = JSON.parse(stdout);
    expect([status, found, existsSync(at('none.csv'))]).toEqual([2, false, false]);
    expect(passingRadiusMm).toBeGreaterThan(4);
    expect(passingRadiusMm).toBeLessThan(7);
    expect(stderr).toContain(`a radius of ${passingRadiusMm} mm would pass`);
  });
});
