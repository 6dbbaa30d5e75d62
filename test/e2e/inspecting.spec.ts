import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeVolume } from '../../src-core/formats/write-volume';
import { PLATE, plateObj, scanPlate } from '../support/inspected-part';
import { expect, test } from './support/launch';

const isRed = (red, green, blue) => red > 150 && red > 2 * green && red > 2 * blue;
const isGreen = (red, green, blue) => green > 220 && red < 130 && blue < 190;

test('every analysis of a plate is measured, shown, reported and saved', async ({ launch, folder, context }) => {
  const [scan, nominal, project] = ['Jane Doe.nrrd', 'drawing.obj', 'plate.voxform'].map((name) => join(folder, name));
  writeVolume(scan, scanPlate());
  writeFileSync(nominal, plateObj());
  const app = await launch({ input: scan });
  const { page } = app;
  const choose = (analysis) => page.getByRole('radiogroup', { name: 'Analysis' }).getByText(analysis).click();
  const fact = async (name, within = page) =>
    parseFloat(await within.locator(`dt:text-matches("^${name}") + dd`).first().innerText());
  const click = async (view, pointMm) => page.mouse.click(...(await app.placeOf(view, pointMm)));
  await app.opened();
  await app.seed(PLATE.seedMm);
  await app.inflate();
  await app.panel('Inspect');

  await test.step('thickness', async () => {
    await app.button('Measure the thickness').click();
    expect(await fact('Median')).toBeCloseTo(8, 0);
    const unmarked = (await app.pixels('Coronal', isRed)).count;
    await app.fill('Thickness limit', 9);
    // Most of the plate's two faces, of 1120 mm² each.
    await expect(page.locator('dt:text-matches("^Under 9") + dd')).toHaveText(/^[12],\d{3} mm²/);
    expect((await app.pixels('Coronal', isRed)).count).toBeGreaterThan(unmarked + 300);
    expect((await app.pixels('3D', isRed)).count).toBeGreaterThan(1000);
    const ply = readFileSync(await app.exported(() => app.button('Export PLY').click()), 'latin1');
    expect(ply).toContain('comment Wall thickness in mm, red under 9');
  });

  await test.step('gauges, and the ruler', async () => {
    await choose('Gauges');
    for (const [kind, pointMm] of [
      ['Cylinder', [16, 3, 0]],
      ['Plane', [0, 14, 0]],
      ['Plane', [0, -14, 0]],
    ]) {
      // prettier-ignore
      await app.button(kind).click();
      await click('Axial', pointMm);
    }
    const bore = page.getByRole('group', { name: 'Gauge 1 bore' });
    expect(Math.abs((await fact('Diameter', bore)) - PLATE.bore.diameterMm)).toBeLessThan(0.1);
    expect(Math.abs((await fact('2 to 3')) - 28)).toBeLessThan(0.1);
    await app.view('Axial').press('r');
    await click('Axial', [-20.4, 0, 0]);
    await click('Axial', [20.4, 0, 0]);
    await bore.getByRole('button', { name: 'Align the views' }).click();
  });

  await test.step('pores', async () => {
    await choose('Pores');
    await app.button('Find pores').click();
    const rows = page.getByRole('table', { name: 'Pores' }).locator('tbody tr');
    await expect(rows).toHaveText([/^1/, /^2/]);
    await app.button('Volume').click();
    await expect(rows).toHaveText([/^2/, /^1/]);
    await rows.first().click();
    expect(readFileSync(await app.exported(() => app.button('Export CSV').click()), 'utf8')).toMatch(/\n2,pore,[89]\./);
  });

  await test.step('deviation', async () => {
    await choose('Deviation');
    await app.door.choosing(nominal, () => app.button('Choose a mesh or STEP file…').click());
    // The top of the ball, which the drawing lacks, stands 11 mm above the plate.
    expect(Math.abs((await fact('Highest')) - 11)).toBeLessThan(0.2);
    await expect(page.getByRole('status').filter({ hasText: 'symmetry' })).toBeVisible();
    expect((await app.pixels('Axial', isGreen)).count).toBeGreaterThan(100);
  });

  await test.step('the report', async () => {
    const path = await app.exported(() => app.button('Export report').click());
    expect(readFileSync(path, 'utf8').replace(/base64,[^"]*/g, '')).not.toMatch(/Jane|drawing|voxform-e2e/);
    const report = await context.newPage();
    await report.goto(pathToFileURL(path).href);
    await expect(report.getByRole('heading', { level: 2 })).toHaveText([
      /thickness/,
      /Pores/,
      /Gauges/,
      /Deviation/,
      'Settings',
    ]);
    await expect(report.getByRole('img', { name: 'From one side' })).toHaveCount(4);
    await report.close();
  });

  await app.saveAs(project);
  const { surfaces, measurements, view } = JSON.parse(readFileSync(project, 'utf8'));
  expect(surfaces[0].inspection).toMatchObject({ thickness: { limitMm: 9 }, pores: true, gauges: { length: 3 } });
  measurements[0].pointsMm.forEach(([x]) => expect(Math.abs(Math.abs(x) - 20)).toBeLessThan(0.1));
  PLATE.pores[1].centreMm.forEach((value, axis) => expect(view.cursorMm[axis]).toBeCloseTo(value, 0));
  expect(view.turned).toBeDefined();
});

test('the casting sample comes with its nominal, which shows its swelling and its shifted bore', async ({ launch }) => {
  const app = await launch();
  await app.button(/^Casting/).click();
  await app.opened();
  await app.inflate();
  await app.panel('Inspect');
  await app.page.getByRole('radiogroup', { name: 'Analysis' }).getByText('Deviation').click();
  await expect(app.page.locator('dt:text-is("Highest") + dd')).toHaveText(/^\+0\.[67]/);
  await expect(app.page.locator('dt:text-is("Lowest") + dd')).toHaveText(/^-0\.[56]/);
});
