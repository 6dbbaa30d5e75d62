import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from './support/launch';
import { BALL, writeDicomFolder } from './support/scans';
import { measureStl } from './support/stl';

test('refits to a tolerance, shows deviation and stripes, and exports what it has checked', async ({
  launch,
  folder,
}, info) => {
  const app = await launch();
  await app.dropAndInflate(writeDicomFolder(folder), BALL.centreMm);
  await app.panel('Export');
  const panel = app.page.getByRole('tabpanel');
  const fact = async (name: string) => {
    await app.idle();
    return parseFloat((await panel.locator(`dt:has-text("${name}") + dd`).innerText()).replaceAll('\u202f', ''));
  };
  const show = async (look: string) => {
    await panel.getByRole('radiogroup').getByText(look, { exact: true }).click();
    await app.idle();
    await app.page.screenshot({ path: info.outputPath(`${look}.png`) });
  };

  const sawStage = app.page.waitForFunction(() =>
    /patches|seams/.test(document.querySelector('[role=tabpanel] [aria-label=Progress]')?.textContent ?? ''),
  );
  await app.fill('Tolerance', 0.05);
  await sawStage;
  const patches = await fact('Patches');
  expect(patches).toBeLessThan(100);
  expect(await fact('Largest deviation')).toBeLessThan(0.05);
  expect(await fact('Largest seam angle')).toBeLessThan(1);
  await expect(panel.getByRole('status')).toHaveText('Closed, oriented, no self-crossings');

  const isRed = (red, green, blue) => red > 200 && green < 95 && blue < 70;
  const isBlue = (red, green, blue) => blue > 200 && red < 75 && green < 130;
  const isWhite = (red, green, blue) => Math.min(red, green, blue) > 170;
  await show('Patches');
  const plain = {
    blue: await app.pixels('3D', isBlue),
    red: await app.pixels('3D', isRed),
    white: await app.pixels('3D', isWhite),
  };
  await show('Deviation');
  expect((await app.pixels('3D', isBlue)).count, "the legend's low end").toBeGreaterThan(plain.blue.count);
  expect((await app.pixels('3D', isRed)).count, "the legend's high end").toBeGreaterThan(plain.red.count);
  await show('Zebra');
  expect((await app.pixels('3D', isWhite)).count).toBeGreaterThan(plain.white.count + 500);

  const [triangles, kibibytes] = [await fact('Triangles'), await fact('File size')];
  const stl = await app.exportStl();
  expect(statSync(stl).size).toBe(84 + 50 * triangles);
  expect(statSync(stl).size / 1024 / kibibytes).toBeCloseTo(1, 1);
  expect(measureStl(stl).watertight).toBe(true);

  await panel.getByText('STL (.stl)').click();
  await app.page.getByRole('option', { name: 'STEP (.step)' }).click();
  const step = await app.exported(() => app.button('Export STEP').click());
  expect(readFileSync(step, 'utf8').match(/ADVANCED_FACE/g)).toHaveLength(patches);
});

test('exports every step up to the one shown as a numbered series', async ({ launch, folder }) => {
  const app = await launch();
  await app.dropAndInflate(writeDicomFolder(folder), BALL.centreMm);
  for (const key of ['Home', '.', '.', '.']) await app.view('Axial').press(key);
  await app.panel('Export');
  await app.page.getByText('Advanced').click();
  const path = await app.exported(() => app.button('Export every step').click());

  // A browser downloads several files as one archive.
  const packed = path.endsWith('.zip') ? unzipSync(readFileSync(path)) : {};
  for (const [name, bytes] of Object.entries(packed)) writeFileSync(join(folder, name), bytes);
  const names = () =>
    readdirSync(folder)
      .filter((name) => name.endsWith('.stl'))
      .sort();
  await expect.poll(names).toEqual([0, 1, 2, 3].map((step) => `Surface 1-000${step}.stl`));
  const meshes = names().map((name) => measureStl(join(folder, name)));
  expect(meshes.map(({ watertight }) => watertight)).toEqual([true, true, true, true]);
  for (let step = 1; step < 4; step++) expect(meshes[step].volumeMm3).toBeGreaterThan(meshes[step - 1].volumeMm3);
});
