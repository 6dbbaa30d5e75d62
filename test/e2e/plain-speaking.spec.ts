import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { centredGrid, scanSolid } from '../../src-core/volume/phantom';
import { ball, union } from '../../src-core/volume/solids';
import { VOXFORM } from './support/browser';
import { isOrange } from './support/colours';
import { expect, test } from './support/launch';
import { BALL, SMALL_GRID, writeScan } from './support/scans';

test('says wherever a surface is not at its last step, and checks each format for what it holds', async ({
  launch,
  folder,
}) => {
  const app = await launch({ input: writeScan(folder, union([ball([-11, 0, 0], 8), ball([17, 0, 0], 8)])) });
  const { page } = app;
  const panel = page.getByRole('tabpanel');
  const chooseFormat = async (name: string) => {
    await page.getByRole('combobox', { name: 'Format' }).press('Enter');
    await page.getByRole('option', { name }).click();
  };
  await app.opened();
  await app.seed([-11, 0, 0]);
  await app.inflate();
  await expect(app.button('Select Surface 1')).toHaveText(/2\.1\d mL/);
  for (const key of ['Home', '.']) await app.view('Axial').press(key);
  await app.button('New surface').click();
  await app.seed([17, 0, 0]);
  await app.inflate();

  const border = panel.getByText(/border of the scan/);
  await expect(border).not.toContainText(/\d,/);
  await app.button('Dismiss the warning').first().click();
  await expect(border).toBeHidden();

  await expect(app.button('Select Surface 1')).toContainText(/Unfinished, at step 1 of \d+/);
  await app.panel('Export');
  await chooseFormat('CSV');
  const table = await app.exported(() => app.button('Export CSV').click());
  expect(basename(table)).toBe('surfaces (unfinished).csv');
  expect(readFileSync(table, 'utf8').match(/(?<=,)(yes|no)\b/g)).toEqual(['no', 'yes']);
  await app.saveAs(join(folder, 'work.voxform'));
  const printed = execFileSync(process.execPath, [VOXFORM, 'segment', join(folder, 'work.voxform'), '--json'], {
    stdio: 'pipe',
  });
  expect(JSON.parse(String(printed)).warnings.filter((text) => /not finished/.test(text))).toEqual([
    expect.stringMatching(/^Surface 1 .* step 1,/),
  ]);
  await chooseFormat('STEP');
  await expect(panel).toContainText('Faces');
  await expect(panel).not.toContainText(/Triangles|self-crossings/);
  await app.button('Go to its last step').click();
  await expect(panel.getByRole('status')).toContainText('no self-crossings');

  await app.panel('Surface');
  await app.button('From the front').click();
  const first = await app.pixels('3D', isOrange);
  const { x, y, width, height } = await app.view('3D').boundingBox();
  await page.mouse.click(x + first.x * width, y + first.y * height);
  await expect(page.getByRole('listitem').filter({ hasText: 'Surface 1' })).toHaveAttribute('aria-current', 'true');
  await app.button('Select Surface 2').click();
  await app.view('Axial').hover();
  await page.keyboard.press('p');
  await expect(app.button('Plug')).toHaveAttribute('aria-pressed', 'true');
  await expect(app.button('Select Surface 2')).toBeVisible();

  // A second surface on the first ball weaves in and out of the other.
  await app.button('New surface').click();
  await app.seed([-9, 1, 0]);
  await app.inflate();
  await app.panel('Export');
  await chooseFormat('STL (.stl)');
  await expect(panel).toContainText('no valid solid');
  await expect(panel).not.toContainText('no self-crossings');
  await chooseFormat('NIfTI');
  await expect(panel).toContainText('overlap');
  await expect(panel).not.toContainText('solid');
});

test('gives a part X, Y and Z and an even spacing from one number, with no word of flags', async ({
  launch,
  folder,
}) => {
  const path = join(folder, 'part_45x37x29_int16.raw');
  const { slices } = scanSolid(ball([0, 0, 0], 9), SMALL_GRID);
  writeFileSync(path, Buffer.concat(slices.map((voxels) => Buffer.from(Int16Array.from(voxels).buffer))));
  const app = await launch({ input: path });
  await app.opened();
  await expect(app.view('Axial')).toHaveAccessibleName(/^XY slice: −X at the left, \+X at the right/);
  await expect(app.page.getByRole('tabpanel')).toContainText('Give the true spacing.');
  await app.button('Correct the spacing…').click();
  await app.fill('Voxel size', 0.02);
  await app.button('Open').click();
  // The Surface panel comes forward once the scan has been read again.
  await expect(app.page.getByRole('tabpanel', { name: 'Surface' })).toBeVisible();
  await app.panel('Volume');
  await expect(app.page.getByRole('tabpanel')).toContainText('0.02 × 0.02 × 0.02 mm');
});

test('recovers unsaved work into its own project', async ({ launch, folder }) => {
  const project = join(folder, 'knee.voxform');
  const app = await launch({ input: writeScan(folder) });
  await app.opened();
  await app.saveAs(project);
  await app.seed(BALL.centreMm);
  await expect.poll(() => readdirSync(join(folder, 'state'), { recursive: true }).join()).toMatch(/unsaved.\d+-/);
  await app.door.crash();

  const next = await launch();
  await expect(next.page.getByText(/Unsaved work on knee.voxform/)).toBeVisible();
  await next.button('Recover').click();
  await next.opened();
  await next.button('Save project').click();
  await expect.poll(() => JSON.parse(readFileSync(project, 'utf8')).surfaces.length).toBe(1);
  expect(readFileSync(project, 'utf8')).not.toContain('draftOf');
});

test('closes the open scan first where the next would not fit beside it', async ({ launch, folder, shell }) => {
  test.skip(shell !== 'browser', 'Only the server can be told that its machine is small.');
  const grid = centredGrid([40, 40, 40]);
  const [first, second] = ['first', 'second'].map((name) => writeScan(folder, undefined, grid, `${name}.nrrd`));
  const bytes = 40 ** 3 * scanSolid(ball([0, 0, 0], 1), centredGrid([2, 2, 2])).slices[0].BYTES_PER_ELEMENT;
  const app = await launch({ input: first, memoryBytes: 2 * bytes });
  await app.opened();
  await app.door.choosing(second, () => app.choose('Second scan', /Lay a file/));
  await expect(app.page.getByRole('alert')).toContainText(/does not fit .* beside/);
  await app.drop(second);
  await expect(app.page.getByRole('heading', { level: 1 })).toHaveText('second');
  await expect(app.page.getByRole('alert')).toBeHidden();
});
