import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { centredGrid, scanSolid } from '../../src-core/volume/phantom';
import { ball } from '../../src-core/volume/solids';
import { isBright } from './support/colours';
import { expect, test } from './support/launch';
import { writeScan } from './support/scans';
import { measureStl } from './support/stl';

test('goes from the empty window to a sample’s STL in four clicks', async ({ launch }) => {
  const app = await launch();
  await app.button(/^Aneurysm/).click();
  await app.opened();
  await app.inflate();
  expect(measureStl(await app.exportStl()).watertight).toBe(true);
  // From the tip of one side branch to the other's.
  expect(await app.fact('Extent')).toBeCloseTo(32 + 2.2 + 30 + 2.1, -0.3);
});

test('offers the series of a folder with thumbnails, and crops and downsamples the chosen one', async ({
  launch,
  folder,
}) => {
  const study = join(folder, 'study');
  mkdirSync(study);
  writeScan(study, ball([0, 0, 0], 9), centredGrid([48, 48, 40]), 'large.nrrd');
  writeScan(study, ball([0, 0, 0], 9), centredGrid([40, 32, 24]), 'small.nii');
  const app = await launch();
  await app.drop(study);
  const series = app.page.getByRole('group', { name: 'Series' });
  await expect(series.locator('canvas')).toHaveCount(2);
  await expect(series.getByRole('button', { pressed: true })).toContainText('48 × 48 × 40');
  await series.getByRole('button', { name: /small/ }).click();
  const outcome = app.page.getByLabel('What will be opened');
  await expect(outcome).toContainText('40 × 32 × 24');
  await app.idle();

  const { x, y, width, height } = await app.page.getByLabel('Preview', { exact: true }).boundingBox();
  const placeOf = (i, j) => [x + (width * (i + 0.5)) / 40, y + (height * (j + 0.5)) / 32];
  await app.drag(placeOf(6, 2), placeOf(33, 29));
  await app.fill('Downsample i', 2);
  await expect(outcome).toContainText('14 × 28 × 24');
  await app.button('Open').click();
  await app.opened();
  await app.panel('Volume');
  await expect(app.page.getByRole('region', { name: 'Scan' })).toContainText(/14 × 28 × 24.*2 × 1 × 1 mm/);

  await app.seed([0, 0, 0]);
  await app.inflate();
  await app.choose('Series', /large/);
  await expect(app.button(/^Series: large/)).toBeVisible();
  await expect(app.button('Select Surface 1'), 'the surface stays').toContainText(/[23]\.\d+ (mL|cm³)/);
  await expect(app.button('Undo: inflate')).toBeEnabled();
});

test('finds the layout of a raw file, marks its spacing as assumed, and lets it be corrected', async ({
  launch,
  folder,
}) => {
  const { slices } = scanSolid(ball([0, 0, 0], 8), centredGrid([32, 32, 32]));
  const path = join(folder, 'part.raw');
  writeFileSync(path, Buffer.concat(slices.map((slice) => Buffer.from(Int16Array.from(slice).buffer))));
  const app = await launch();
  const { page } = app;
  const picture = () =>
    page
      .getByLabel('Preview', { exact: true })
      .locator('canvas')
      .evaluate((canvas) => canvas.toDataURL());
  await app.drop(path);
  await expect(page.getByLabel('What will be opened')).toContainText('32 × 32 × 32');
  await app.idle();
  const suggested = await picture();

  await app.fill('Size i', 31);
  await expect(page.getByRole('dialog')).toContainText('holds 65,536 bytes');
  await expect(app.button('Open')).toBeDisabled();
  await expect.poll(picture).not.toBe(suggested);
  await app.fill('Size i', 32);
  await app.button('Open').click();
  await app.opened();
  await expect(page.getByRole('region', { name: 'Scan' }).getByText('assumed', { exact: true })).toBeVisible();
  await app.seed([16, 16, 16]);

  await app.panel('Volume');
  await app.button('Correct the spacing…').click();
  await app.fill('Spacing k', 2);
  await app.button('Open').click();
  await expect(app.button(/^Seed 1/)).toContainText('16.00, 16.00, 32.00');
  const { spreadX, spreadY } = await app.pixels(
    'Coronal',
    (red, green, blue) => isBright(red, green, blue) && red - blue > -4,
  );
  expect(spreadY / spreadX).toBeCloseTo(2, 0.5);
  await app.panel('Volume');
  await expect(page.getByRole('region', { name: 'Scan' })).not.toContainText('assumed');
});

test('offers to read a file of unknown kind as raw, and says why a seed is refused', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder) });
  await app.opened();
  await app.seed([4, -2, 1]);
  await app.page.getByRole('heading', { name: 'Hints' }).click();
  await app.fill('Highest intensity', 500);
  await app.button('Inflate').click();
  await expect(app.page.getByRole('alert')).toContainText(/seed/i);
  await expect(app.timeline).toHaveText('Not started');

  writeFileSync(join(folder, 'notes.docx'), 'No scan at all.');
  await app.drop(join(folder, 'notes.docx'));
  await expect(app.page.getByRole('alert').filter({ hasText: 'notes.docx' })).toBeVisible();
  await app.button('Open as raw voxels…').click();
  await expect(app.page.getByRole('dialog', { name: 'Open notes.docx' })).toContainText('15 bytes');
});
