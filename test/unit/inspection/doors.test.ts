import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { readMesh } from '../../../src-core/formats/meshes/read-mesh';
import { fingerprintOf } from '../../../src-core/host/project/fingerprint';
import { writeProject } from '../../../src-core/host/project/project-file';
import { exportInspection, inspect, openScan, segment, writeVolume } from '../../../src-core/library';
import { PLATE, plateObj, scanPlate } from '../../support/inspected-part';
import { scratchFolder, voxform } from '../../support/voxform';

const root = scratchFolder();
const folder = join(root, 'work');
mkdirSync(folder);
const [scan, nominal] = [join(folder, 'Jane Doe.nrrd'), join(folder, 'Jane drawing.obj')];
const volume = scanPlate();
writeVolume(scan, volume);
writeFileSync(nominal, plateObj(25.4));
const readCsv = (path) => Papa.parse(readFileSync(path, 'utf8').trim(), { header: true, dynamicTyping: true }).data;

test.each([
  [[], 'No analysis was asked for'],
  [['--gauge', 'cone:1,2,3'], 'plane, sphere or cylinder'],
  [['--pores', '--alignment', 'none'], '--nominal'],
  [['--nominal', 'missing.stl'], 'missing.stl'],
])('the command refuses %j with the cause', (flags, cause) => {
  const { status, stderr } = voxform('inspect', scan, '--seed', String(PLATE.seedMm), ...flags);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test('the library writes a report, tables and maps in which names stay text and an assumed spacing is stated', async () => {
  const gauges = [{ kind: 'cylinder', pointMm: [16, 3, 0] }];
  const options = {
    thickness: { limitMm: 5 },
    pores: true,
    gauges,
    deviation: { nominal, unit: 'in' },
    spacingAssumed: true,
  };
  const part = segment(volume, { seedsMm: [PLATE.seedMm] });
  await expect(inspect(part, { pore: true })).rejects.toThrow('pore');
  const result = await inspect(part, options);
  const out = join(root, 'out');
  mkdirSync(out);
  const name = '</title><script>alert(1)</script>';
  exportInspection(result, {
    report: join(out, 'a.html'),
    csv: join(out, 'a.csv'),
    colourMaps: join(out, 'a.ply'),
    name,
  });
  expect(readdirSync(out).join(' ')).toBe(
    'a-deviation.csv a-deviation.ply a-gauges.csv a-pores.csv a-thickness.csv a-thickness.ply a.html',
  );

  const html = readFileSync(join(out, 'a.html'), 'utf8');
  const { document } = parseHTML(html);
  expect([document.querySelector('h1').textContent, document.querySelector('script')]).toEqual([name, null]);
  expect(html.replace(/base64,[^"]*/g, '')).not.toMatch(/Jane|voxform-test/);
  expect(document.body.textContent).not.toMatch(/\d mm(?![²³]? \(assumed\))/);
  const volumes = readCsv(join(out, 'a-pores.csv')).map((row) => row['Volume, mm³ (assumed)']);
  expect(volumes).toEqual(result.pores.list.map(({ volumeMm3 }) => volumeMm3));
  expect((await readMesh(join(out, 'a-thickness.ply'))).closed).toBe(true);
});

test('a batch row with a flag of inspect is inspected, and the others are not', () => {
  const rows = [
    'scan;name;seed;pores;gauge',
    'Jane Doe.nrrd;plain;0,8,0;;',
    'Jane Doe.nrrd;checked;0,8,0;yes;sphere:-9,4,15',
  ];
  writeFileSync(join(folder, 'jobs.csv'), rows.join('\n'));
  const { status, stderr } = voxform('batch', join(folder, 'jobs.csv'));
  expect(status, stderr).toBe(0);
  expect(readCsv(join(folder, 'jobs-results.csv'))).toMatchObject([
    { name: 'plain', pores: null, gauge1DiameterMm: null },
    { name: 'checked', pores: 2, gauge1DiameterMm: expect.closeTo(12, 1) },
  ]);
});

test('a project that has moved with its scan and its nominal repeats its inspection', async () => {
  const inspection = { deviation: { nominal: { path: nominal }, unit: 'in' } };
  const surface = {
    id: 'a',
    name: 'Plate',
    colour: '#ff0000',
    visible: true,
    settings: { seedsMm: [PLATE.seedMm] },
    inspection,
  };
  const reference = { path: scan, options: {}, fingerprint: fingerprintOf((await openScan(scan)).volume) };
  writeProject(join(folder, 'a.voxform'), {
    scan: reference,
    edges: {},
    surfaces: [surface],
    measurements: [],
    tools: {},
  });
  renameSync(folder, join(root, 'moved'));
  const { status, stdout, stderr } = voxform('inspect', join(root, 'moved/a.voxform'), '--thickness', '--json');
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    name: 'Plate',
    deviation: { maxMm: expect.closeTo(11, 0) },
    thickness: {},
  });
});

test('the tables and maps of an unfinished surface say so', async () => {
  const result = await inspect(segment(volume, { seedsMm: [PLATE.seedMm], maxSteps: 2 }), { thickness: {} });
  exportInspection(result, { csv: join(root, 'early.csv'), colourMaps: join(root, 'early.ply') });
  expect(readCsv(join(root, 'early-thickness.csv'))[0].Warning).toContain('not finished');
  expect(readFileSync(join(root, 'early-thickness.ply'), 'latin1')).toContain('not finished');
});
