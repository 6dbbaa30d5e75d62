import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeVolume } from '../../src-core/formats/write-volume';
import { CLICKED, clickedScan, nestedScan, UNDECIDED_RADIUS_MM } from '../support/clicked-scan';
import { VOXFORM } from './support/browser';
import { isOrange } from './support/colours';
import { expect, test } from './support/launch';
import type { Workbench } from './support/workbench';

async function opened(launch, folder, volume): Promise<Workbench> {
  const input = join(folder, 'scan.nrrd');
  writeVolume(input, volume);
  const app = await launch({ input });
  await app.opened();
  return app;
}

const listed = async (app: Workbench) => {
  const texts = await app.button(/^(Seed|Exclusion) \d/).allInnerTexts();
  return texts.map((text) => /\w+ \d/.exec(text)![0]);
};

test('outlines a click at once, and offers other readings by thumbnail and key', async ({ launch, folder }) => {
  const app = await opened(launch, folder, nestedScan());
  const [middle, rim] = [
    await app.placeOf('Axial', [0, 0, 0]),
    await app.placeOf('Axial', [UNDECIDED_RADIUS_MM, 0, 0]),
  ];
  const pixelsPerMm = (rim[0] - middle[0]) / UNDECIDED_RADIUS_MM;
  const { page } = app;
  const outline = () => app.pixels('Axial', isOrange);

  await page.mouse.move(...middle);
  await page.mouse.down();
  await page.mouse.move(...rim, { steps: 3 });
  const dragged = await outline();
  expect(dragged.spreadY / pixelsPerMm, 'the circle that is being dragged').toBeGreaterThan(UNDECIDED_RADIUS_MM / 4);
  await page.mouse.up();
  await expect(app.button(/^Rough size/)).toContainText(/⌀ 8(\.0*)? mm/);
  const first = await outline();
  expect(first.count - dragged.count, 'an outline, with no surface yet').toBeGreaterThan(100);
  await expect(app.button('Inflate')).toBeVisible();
  await expect(app.button('Reading 1')).toHaveAttribute('aria-pressed', 'true');

  await page.keyboard.press('v');
  await expect(app.button('Reading 2')).toHaveAttribute('aria-pressed', 'true');
  expect(Math.abs((await outline()).spreadX - first.spreadX) / pixelsPerMm).toBeGreaterThan(0.2);
  await app.inflate();
  const secondMm3 = await app.fact('Volume');

  await app.button('Reading 1').click();
  await app.finished();
  expect(Math.abs(Math.log((await app.fact('Volume')) / secondMm3))).toBeGreaterThan(0.1);
  await page.keyboard.press('ControlOrMeta+Z');
  expect(await app.fact('Volume')).toBe(secondMm3);
  await expect(app.button('Reading 2')).toHaveAttribute('aria-pressed', 'true');

  await app.drag(middle, [middle[0] + 2.5 * pixelsPerMm, middle[1]]);
  await expect(app.button(/^Seed 1/)).toContainText(/Seed 1\s*2\./);
  await expect(app.button('Reading 1'), 'another seed has other readings').toHaveAttribute('aria-pressed', 'true');
});

test('corrects a standing surface both ways, undoes each in one step, and reopens it', async ({ launch, folder }) => {
  const app = await opened(launch, folder, clickedScan());
  const place = (pointMm) => app.placeOf('Axial', pointMm);
  const [left, right, island] = [
    await place(CLICKED.leftMm),
    await place(CLICKED.rightMm),
    await place(CLICKED.islandMm),
  ];
  const { page } = app;
  const region = page.getByRole('region', { name: 'Region' });
  const amendments = app.button(/^New settings at step/);
  await page.mouse.click(...left);
  await app.inflate();
  const wholeMm3 = await app.fact('Volume');
  expect(wholeMm3).toBeGreaterThan(1.9 * CLICKED.chamberMm3);

  await page.keyboard.down('Alt');
  await page.mouse.click(...right);
  await page.keyboard.up('Alt');
  await app.finished();
  const lessMm3 = await app.fact('Volume');
  expect(wholeMm3 - lessMm3).toBeGreaterThan(0.3 * CLICKED.chamberMm3);
  expect(lessMm3).toBeGreaterThan(0.85 * CLICKED.chamberMm3);

  await page.mouse.click(...island);
  await app.finished();
  const moreMm3 = await app.fact('Volume');
  expect(Math.abs((moreMm3 - lessMm3) / CLICKED.islandMm3 - 1)).toBeLessThan(0.5);
  await expect(region).toContainText('2 shells');
  await expect(amendments).toHaveCount(2);
  expect(await listed(app)).toEqual(['Seed 1', 'Exclusion 1', 'Seed 2']);

  for (const volumeMm3 of [lessMm3, wholeMm3]) {
    await page.keyboard.press('ControlOrMeta+Z');
    expect(await app.fact('Volume')).toBe(volumeMm3);
  }
  expect(await listed(app)).toEqual(['Seed 1']);
  await expect(amendments).toHaveCount(0);

  await app.button('Not this').click();
  await page.mouse.click(...right);
  await app.finished();
  expect(await app.fact('Volume'), 'the same correction without Alt').toBe(lessMm3);
  await app.button('This too').click();
  await page.mouse.click(...island);
  await app.finished();

  const path = join(folder, 'work.voxform');
  const stl = readFileSync(await app.exportStl());
  await app.saveAs(path);
  await app.door.close();
  const args = [VOXFORM, 'segment', path, '--json', '-o', join(folder, 'again.stl')];
  expect(JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })).warnings).toEqual([]);
  expect(readFileSync(join(folder, 'again.stl')).equals(stl)).toBe(true);

  const reopened: Workbench = await launch({ input: path });
  await reopened.opened();
  expect(await reopened.fact('Volume')).toBe(moreMm3);
  expect(await listed(reopened)).toEqual(['Seed 1', 'Exclusion 1', 'Seed 2']);
  await reopened.button('Delete Exclusion 1').click();
  await reopened.finished();
  expect((await reopened.fact('Volume')) / (wholeMm3 + CLICKED.islandMm3)).toBeCloseTo(1, 1);
  await expect(reopened.button(/^New settings at step/)).toHaveCount(3);
});
