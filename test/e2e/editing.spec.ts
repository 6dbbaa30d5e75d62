import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { writeVolume } from '../../src-core/formats/write-volume';
import { ball, union } from '../../src-core/volume/solids';
import { createVolume, voxelToWorld } from '../../src-core/volume/volume';
import { forEachVoxel, wholeBox } from '../../src-core/volume/voxel-box';
import { VOXFORM } from './support/browser';
import { isOrange } from './support/colours';
import { expect, test } from './support/launch';
import { SMALL_GRID, writeScan } from './support/scans';
import type { Workbench } from './support/workbench';

const [LARGE, SMALL] = [ball([-8, 0, 0], 9), ball([12, 0, 0], 5)];
const ballVolume = (radius: number) => (4 / 3) * Math.PI * radius ** 3;

/** The volume that the Edit panel shows after an action. */
async function volumeAfter(app: Workbench, action: () => Promise<unknown>): Promise<number> {
  await action();
  await app.idle();
  const text = await app.page.getByRole('region', { name: 'Edit by hand' }).locator('header .note').innerText();
  return parseFloat(text.split('·')[1]) * (text.includes('mm³') ? 1 : 1000);
}
const expectNear = (value: number, wanted: number, share = 0.05) =>
  expect.soft(Math.abs(value / wanted - 1), `${value} for ${wanted}`).toBeLessThan(share);
const choose = (app: Workbench, text: string) =>
  app.page.getByRole('tabpanel').getByText(text, { exact: true }).click();

async function trace(app: Workbench, places: number[][]): Promise<void> {
  const { mouse } = app.page;
  await mouse.move(places[0][0], places[0][1]);
  await mouse.down();
  for (const [x, y] of places.slice(1)) await mouse.move(x, y);
  await mouse.up();
}

test('each tool changes the surface, can be undone, and is reproduced from the project', async ({
  launch,
  folder,
}, info) => {
  const app = await launch();
  await app.drop(writeScan(folder, union([LARGE, SMALL])));
  await app.opened();
  const [origin, unit] = [await app.placeOf('Axial', [0, 0, 0]), await app.placeOf('Axial', [10, 10, 0])];
  const at = (x: number, y: number): [number, number] => [
    origin[0] + (x * (unit[0] - origin[0])) / 10,
    origin[1] + (y * (unit[1] - origin[1])) / 10,
  ];
  const click = (x: number, y: number) => () => app.page.mouse.click(...at(x, y));
  const press = (name: string) => () => app.button(name).click();
  const undo = () => app.page.keyboard.press('ControlOrMeta+Z');
  const after = (action: () => Promise<unknown>) => volumeAfter(app, action);

  await app.panel('Edit');
  await app.fill('Lower threshold', 600);
  expect((await app.pixels('Axial', (red, green, blue) => red > 200 && red > blue + 40)).count).toBeGreaterThan(3000);
  await app.page.screenshot({ path: info.outputPath('threshold.png') });
  await choose(app, 'Every piece');
  expectNear(await after(press('Apply the threshold')), ballVolume(9) + ballVolume(5));

  // The half level of a blurred ball lies inside it, and most so for a small one.
  await press('Remove piece')();
  expectNear(await after(click(-8, 0)), ballVolume(5), 0.15);
  await undo();
  await press('Keep piece')();
  const whole = await after(click(-8, 0));
  expectNear(whole, ballVolume(9));

  await app.view('Axial').press('t');
  await app.fill('Brush diameter', 8);
  await app.page.getByText('Follow edges').click();
  const disc = (await after(click(14, 0))) - whole;
  // The brush and the small ball share 41 of the brush's 50 mm², in a slice of 1.25 mm.
  expectNear(disc, 41 * 1.25, 0.3);
  await app.page.getByText('Follow edges').click();
  for (let slices = 0; slices < 4; slices++) await app.view('Axial').press('PageUp');
  await after(click(14, 0));
  expectNear((await after(press('Fill between slices'))) - whole, 45 * 5 * 1.25, 0.15);
  await app.page.screenshot({ path: info.outputPath('brush.png') });
  for (let slices = 0; slices < 4; slices++) await app.view('Axial').press('PageDown');
  for (let edits = 0; edits < 2; edits++) await undo();
  expect(await after(undo)).toBe(whole);

  await app.view('Axial').press('u');
  await choose(app, 'Ball');
  const bored = await after(() => trace(app, [at(-8, -14), at(-8, 0), at(-8, 14)]));
  expectNear(bored, whole * (1 - 16 / 81) ** 1.5);
  await press('Smooth')();
  const smoothed = await after(click(-12, 8));
  expect(smoothed).not.toBe(bored);
  for (let edits = 0; edits < 2; edits++) await undo();

  await app.view('Axial').press('k');
  const half = await after(() => trace(app, [at(-8, -14), at(5, -14), at(5, 14), at(-8, 14)]));
  expectNear(half, whole / 2);
  const { x, y, width, height } = (await app.view('3D').boundingBox())!;
  const upperHalf = [[0.1, 0.5], [0.1, 0.12], [0.9, 0.12], [0.9, 0.5]].map(([u, v]) => [x + u * width, y + v * height]); // prettier-ignore
  const quarter = await after(() => trace(app, upperHalf));
  expect(quarter / half).toBeGreaterThan(0.05);
  expect(quarter / half).toBeLessThan(0.95);
  await app.page.screenshot({ path: info.outputPath('scissors.png') });
  for (let edits = 0; edits < 2; edits++) await undo();

  await app.fill('Distance', 2);
  expectNear(await after(press('Shrink')), whole * (7 / 9) ** 3);
  expectNear(await after(press('Snap to edges')), ballVolume(9), 0.02);
  expectNear(await after(press('Grow')), ballVolume(11));
  expectNear(await after(press('Smooth all')), ballVolume(11));
  const hollow = await after(press('Hollow'));
  expectNear(hollow, ballVolume(11) - ballVolume(9));
  await app.fill('Distance', 20);
  await press('Shrink')();
  await expect(app.page.getByRole('alert').filter({ hasText: 'would leave nothing' })).toBeVisible();
  await expect(app.button('Undo: hollow')).toBeVisible();

  const project = join(folder, 'edited.voxform');
  await app.saveAs(project);
  const report = JSON.parse(
    execFileSync(process.execPath, [VOXFORM, 'segment', project, '--json'], { encoding: 'utf8' }),
  );
  expect(report.warnings).toEqual([]);
  expectNear(report.volumeMm3, hollow, 0.001);
});

test('a dropped label map becomes named surfaces, which combine and are exported one by one', async ({
  launch,
  folder,
}, info) => {
  const labels = createVolume(SMALL_GRID, 'uint8');
  forEachVoxel(wholeBox(labels), (_, i, j, k) => {
    const pointMm = voxelToWorld(labels, [i, j, k]);
    labels.slices[k][i + labels.size[0] * j] = LARGE(pointMm) < 0 ? 17 : SMALL(pointMm) < 0 ? 200 : 0;
  });
  const [map, table, open] = ['labels.nii.gz', 'organs.txt', 'open.obj'].map((name) => join(folder, name));
  writeVolume(map, labels);
  writeFileSync(table, '17 255 138 61 1 1 1 "Liver"\n200 61 165 255 1 1 1 "Cyst: left"\n');
  writeFileSync(open, 'v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf 1 3 2\nf 1 2 4\nf 1 4 3\n');

  const app = await launch();
  await app.drop(writeScan(folder, union([LARGE, SMALL])));
  await app.opened();
  await app.drop(map, table);
  await expect(app.button('Select Cyst: left')).toBeVisible();
  expect((await app.pixels('3D', isOrange)).count).toBeGreaterThan(500);
  await expect(app.page.getByRole('heading', { level: 1 })).toHaveText('scan');
  await app.page.screenshot({ path: info.outputPath('labels.png') });

  await app.panel('Edit');
  const after = (name: string) => volumeAfter(app, () => app.button(name).click());
  const undo = () => app.page.keyboard.press('ControlOrMeta+Z');
  await app.fill('Distance', 10);
  const grown = await after('Grow');
  expectNear(grown, ballVolume(19), 0.02);
  const lens = await after('Intersect');
  // Balls of radius 19 and 5, 20 apart, share 166 mm³. Their masks end a fifth of a voxel short along x.
  expectNear(lens, 166, 0.25);
  await undo();
  expectNear(grown - (await after('Subtract')), lens, 0.35);
  await undo();
  expectNear((await after('Unite')) - grown, ballVolume(5) - lens, 0.25);
  await undo();
  expectNear(grown - (await volumeAfter(app, () => app.page.getByText('Keep out of the others').click())), lens, 0.35);
  await app.page.screenshot({ path: info.outputPath('keep-out.png') });

  await app.panel('Export');
  await app.page.getByText('A file for each surface').click();
  const archive = await app.exported(() => app.button('Export STL').click());
  if (archive.endsWith('.zip'))
    expect(Object.keys(unzipSync(readFileSync(archive))).sort()).toEqual([
      'surfaces-Cyst_ left.stl',
      'surfaces-Liver.stl',
    ]);

  await app.drop(open);
  await expect(app.page.getByRole('alert').filter({ hasText: /is open.*near/ })).toBeVisible();
});
