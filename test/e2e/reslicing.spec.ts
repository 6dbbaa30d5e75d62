import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { centredGrid } from '../../src-core/volume/phantom';
import { ball, box, capsule, union } from '../../src-core/volume/solids';
import { VOXFORM } from './support/browser';
import { isBright, isOrange } from './support/colours';
import { expect, test } from './support/launch';
import { BALL, writeScan } from './support/scans';

test('turns the slices along a slanting rod, and finds a bead in a slab where it really lies', async ({
  launch,
  folder,
}) => {
  const solid = union([capsule([-12, -12, 0], [12, 12, 0], 2.5), ball([12, -10, 10], 3)]);
  const app = await launch({ input: writeScan(folder, solid) });
  await app.opened();
  await app.button('Navigate').click();
  const across = await app.pixels('Coronal', isBright);

  const { x, y, width, height } = await app.view('Axial').boundingBox();
  const [middleX, middleY] = [x + width / 2, y + height / 2];
  await app.drag([middleX + 0.4 * height, middleY], [middleX + 70, middleY + 70]);
  const along = await app.pixels('Coronal', isBright);
  // The cut through the rod grows from an ellipse of 5 by 7 mm to a strip of 5 by 39 mm.
  expect(along.count / across.count).toBeGreaterThan(4.5);
  await expect(app.view('Coronal')).toHaveAccessibleName(/(RA|AR) at the left/);
  await expect(app.view('Axial')).toHaveAccessibleName(/: R at the left/);
  await app.button('Straighten the slices').click();
  expect((await app.pixels('Coronal', isBright)).count / across.count).toBeCloseTo(1, 1);

  const thin = await app.pixels('Axial', isBright);
  const bead = await app.placeOf('Axial', [12, -10, 0]);
  await app.choose('Slab', /^Maximum/);
  await app.fill('Slab thickness', 30);
  expect((await app.pixels('Axial', isBright)).count).toBeGreaterThan(thin.count + 400);
  await app.page.mouse.click(...bead);
  await app.button('Navigate').hover();
  await app.idle();
  expect(Math.abs((await app.readout('LPS'))[2] - 10)).toBeLessThan(3);
  await app.choose('Slab', /^Minimum/);
  expect((await app.pixels('Axial', isBright)).count).toBeLessThan(0.1 * thin.count);
});

test('lays a second scan over the first, finds a surface in each, and keeps both in a project', async ({
  launch,
  folder,
}) => {
  const hot = { centreMm: [-13, 6, 0], radiusMm: 7 };
  const second = writeScan(
    folder,
    ball(hot.centreMm, hot.radiusMm),
    centredGrid([27, 21, 17], [2, 2, 2]),
    'uptake.nrrd',
  );
  const app = await launch({ input: writeScan(folder) });
  await app.opened();
  await app.seed(BALL.centreMm);
  await app.inflate();

  await app.door.choosing(second, () => app.choose('Second scan', /Lay a file/));
  await app.panel('Volume');
  await app.page.getByRole('combobox', { name: 'Colours of the overlay' }).press('Enter');
  await app.page.getByRole('option', { name: 'Magenta' }).click();
  const spot = await app.pixels('Axial', (red, green, blue) => blue > 120 && red > 1.8 * green);
  const { x, y, width, height } = await app.view('Axial').boundingBox();
  await app.page.mouse.move(x + spot.x * width, y + spot.y * height);
  await app.idle();
  expect((await app.readout('LPS')).slice(0, 2)).toEqual([expect.closeTo(-13, 0), expect.closeTo(6, 0)]);
  expect((await app.readout('Overlay'))[0] - (await app.readout('Value'))[0]).toBeGreaterThan(800);

  await app.panel('Surface');
  await app.page.getByRole('combobox', { name: 'Scan that clicks use' }).press('Enter');
  await app.page.getByRole('option', { name: 'uptake' }).click();
  await app.seed(hot.centreMm);
  await app.inflate();
  const hotMm3 = (4 / 3) * Math.PI * hot.radiusMm ** 3;
  expect((await app.fact('Volume')) / hotMm3).toBeCloseTo(1, 1);

  await app.choose('Series', /uptake/);
  await expect(app.button(/^Series: uptake/)).toBeVisible();
  expect((await app.pixels('Axial', isOrange)).count, 'the first scan’s surface').toBeGreaterThan(200);
  await expect(app.button(/^Undo/)).toBeEnabled();

  const project = join(folder, 'both.voxform');
  await app.saveAs(project);
  const { surfaces } = JSON.parse(execFileSync(process.execPath, [VOXFORM, 'segment', project, '--json']).toString());
  expect(surfaces.map(({ volumeMm3 }, at) => volumeMm3 / [BALL.volumeMm3, hotMm3][at])).toEqual([
    expect.closeTo(1, 1),
    expect.closeTo(1, 1),
  ]);
  await app.door.choosing(project, () => app.page.keyboard.press('ControlOrMeta+O'));
  await expect(app.button(/^Undo/)).toBeDisabled();
  await expect(app.button(/^Series: uptake/)).toBeVisible();
  expect((await app.fact('Volume')) / hotMm3).toBeCloseTo(1, 1);
});

test('hides a surface behind the rendered volume and not before it, and closes a clipped solid', async ({
  launch,
  folder,
}) => {
  const wall = box([0, 13, 0], [18, 2, 14]);
  const app = await launch({ input: writeScan(folder, union([ball([0, -5, 0], 7), wall])) });
  await app.opened();
  await app.seed([0, -5, 0]);
  await app.inflate();
  await app.button('Fit the scan').click();
  await app.button('From the front').click();
  const alone = (await app.pixels('3D', isOrange)).count;

  await app.button('Clipping plane').click();
  await app.page.getByRole('menuitem', { name: 'Cut at the coronal slice' }).click();
  // The cut face is flat, so it has one colour, where the inside of a shell would be shaded.
  const face = await app.pixels('3D', (red, green, blue) => Math.hypot(red - 207, green - 112, blue - 50) < 3);
  expect(face.count).toBeGreaterThan(0.85 * alone);
  await app.button('Clipping plane').click();
  await app.page.getByRole('menuitem', { name: 'Do not cut' }).click();

  await app.button('Volume rendering').click();
  await app.panel('Volume');
  // Above the value at the ball's boundary, so that the ball's own voxels lie within its surface.
  for (const [point, value] of [
    ['Point 2', 1000],
    ['Point 1', 900],
  ]) {
    await app.button(point).focus();
    await app.fill('Value of the point', value);
  }
  expect((await app.pixels('3D', isOrange)).count).toBeGreaterThan(0.9 * alone);
  await app.button('From the back').click();
  expect((await app.pixels('3D', isOrange)).count, 'all but the seed').toBeLessThan(0.05 * alone);
  await app.button('Point 2').focus();
  await app.fill('Opacity of the point', 1);
  expect((await app.pixels('3D', isOrange)).count).toBeGreaterThan(0.6 * alone);
});
