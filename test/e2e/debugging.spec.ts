import { join } from 'node:path';
import { writeVolume } from '../../src-core/formats/write-volume';
import { scanSolid } from '../../src-core/volume/phantom';
import { ball, box, capsule, torus, union, without } from '../../src-core/volume/solids';
import { isBlue, isOrange, isTeal, isYellow } from './support/colours';
import { expect, test } from './support/launch';
import { BALL, CHAMBERS, SMALL_GRID, writeScan } from './support/scans';
import type { Workbench } from './support/workbench';

const stepOf = async (app: Workbench) => Number(/step (\d+)/.exec(await app.timeline.innerText())[1]);

/** To the last digit. */
async function controlPoints(app: Workbench): Promise<string[]> {
  await app.idle();
  const cells = app.page.getByRole('table', { name: 'Control points and samples' }).locator('td[title]');
  await expect(cells).toHaveCount(16);
  return cells.evaluateAll((all) => all.map((cell) => cell.title));
}

async function pauseAt(app: Workbench, event: string): Promise<void> {
  await app.panel('Debug');
  await app.page.getByRole('group', { name: 'Pause at' }).getByText(event, { exact: true }).click();
}

test('scrubs back to identical control points, also after a replay in a new worker', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder) });
  await app.opened();
  await app.seed(BALL.centreMm);
  await app.panel('Debug');
  await app.fill('Pause at step', 4);
  await app.button('Play').click();
  await expect(app.timeline).toHaveText('Paused, step 4 of 4');
  await app.fill('Patch number', 3);
  const atFour = await controlPoints(app);

  await app.button('Step forward').click();
  await expect(app.timeline).toHaveText('Paused, step 5 of 5');
  expect(await controlPoints(app)).not.toEqual(atFour);
  await app.button('Step back').click();
  expect(await controlPoints(app)).toEqual(atFour);

  await app.button('Play').click();
  await app.finished();
  const last = await stepOf(app);
  await app.door.killWorkers();
  const track = await app.page.getByRole('region', { name: 'Timeline' }).locator('.el-slider__runway').boundingBox();
  const placeOfStep = (step) => [track.x + (track.width * step) / last, track.y + 2];
  await app.drag(placeOfStep(last), placeOfStep(4));
  expect(await stepOf(app)).toBe(4);
  expect(await controlPoints(app)).toEqual(atFour);
});

test('steps within a step, marks and colours the surface, and inspects a clicked patch', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder) });
  const { page } = app;
  const count = async (matches) => (await app.pixels('3D', matches)).count;
  await app.opened();
  await app.seed(BALL.centreMm);
  await app.inflate();
  for (const name of ['Volume', 'Motion', 'Energy', 'Patches'])
    await expect(page.getByLabel(`${name} plot`)).toContainText(/\d/);
  await page.keyboard.press('Home');
  for (let step = 1; step <= 3; step++) {
    await page.keyboard.press('.');
    await expect(app.timeline).toContainText(`step ${step} of`);
  }
  await app.idle();
  await app.button('Frame the surfaces').click();

  const plain = { surface: await count(isOrange), yellow: await count(isYellow), blue: await count(isBlue) };
  await page.keyboard.press('>');
  expect(await count(isOrange), 'split shows the borders').toBeLessThan(plain.surface - 100);
  await page.keyboard.press('>');
  expect(await count(isYellow), 'the samples').toBeGreaterThan(plain.yellow + 100);
  await page.keyboard.press('>');
  expect(await count(isBlue), 'the arrows').toBeGreaterThan(plain.blue + 100);
  await page.keyboard.press('>');
  expect(await count(isOrange), 'deform has moved the surface').toBeGreaterThan(1.1 * plain.surface);
  await page.keyboard.press('>');
  await expect(app.timeline).toContainText('step 4 of');
  await page.keyboard.press('Escape');

  await app.panel('Debug');
  await page.getByText('Control net').click();
  expect(await count(isTeal)).toBeGreaterThan(300);
  await page.getByText('Control net').click();
  const colourBy = async (name) => {
    await page.getByRole('combobox', { name: 'Colour by' }).press('Enter');
    await page.getByRole('option', { name }).click();
  };
  await colourBy('Moving or stopped');
  expect(await count(isYellow)).toBeGreaterThan(5000);
  await app.button('Last step').click();
  await app.idle();
  await app.button('Frame the surfaces').click();
  expect(await count(isBlue), 'all has stopped on an edge').toBeGreaterThan(5000);
  await colourBy('Curvature');
  expect(await count((red, green) => red > 120 && red > 1.5 * green), 'a ball bulges everywhere').toBeGreaterThan(5000);

  await app.view('3D').click({ position: { x: 270, y: 100 } });
  for (const point of await controlPoints(app)) {
    const radiusMm = Math.hypot(...point.split(',').map((part, axis) => Number(part) - BALL.centreMm[axis]));
    expect(Math.abs(radiusMm - BALL.radiusMm)).toBeLessThan(1);
  }
  await expect(page.getByRole('table').getByText('on an edge')).toHaveCount(16);
});

test('pauses where the surface reaches a point, and mends the leak by rewinding', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder, CHAMBERS.solid) });
  await app.opened();
  await app.seed(CHAMBERS.seedMm);
  await app.panel('Debug');
  await app.button('Choose a point').click();
  await app.page.mouse.click(...(await app.placeOf('Axial', [2, 0, 0])));
  await app.button('Play').click();
  await expect(app.page.getByText('Paused: The surface has reached the chosen point.')).toBeVisible();
  const reached = await stepOf(app);
  await app.page.getByTitle('Remove the point').click();
  await app.button('Play').click();
  await app.finished();
  const leaked = await app.fact('Volume');
  expect(leaked).toBeGreaterThan(1.8 * CHAMBERS.chamberMm3);

  while ((await stepOf(app)) >= reached) await app.button('Step back').click();
  const ends = [await app.placeOf('Axial', [-1, -8, 0]), await app.placeOf('Axial', [-1, 8, 0])];
  await app.button('Wall').click();
  await app.drag(...ends);
  await app.inflate(`Continue from step ${reached - 1}`);
  // The chamber, and the passage as far as the wall.
  expect((await app.fact('Volume')) / CHAMBERS.chamberMm3).toBeCloseTo(1.15, 0.7);
  await expect(app.button(`New settings at step ${reached - 1}`)).toBeVisible();

  await app.button(/^Undo: continue/).click();
  await app.button(/^Undo: place barrier/).click();
  await app.inflate('Continue');
  expect(await app.fact('Volume')).toBe(leaked);
});

test('pauses at a suspected leak, and rewinds to before it', async ({ launch, folder }) => {
  const beyond = box([16, 0, 0], [14, 30, 30]);
  const leaky = union([ball([-11, 0, 0], 8), capsule([-11, 0, 0], [6, 0, 0], 3.2), beyond]);
  const app = await launch({ input: writeScan(folder, leaky) });
  await app.opened();
  await app.seed([-11, 0, 0]);
  await app.panel('Surface');
  await app.page.getByRole('radiogroup', { name: 'Stop at' }).getByText('Edges').click();
  await pauseAt(app, 'Suspected leak');
  await app.button('Play').click();
  await expect(app.page.getByText(/^Paused: .*leak/)).toBeVisible();
  await app.idle();
  const step = await stepOf(app);
  await expect(app.button(`Suspected leak at step ${step}`)).toBeVisible();

  await app.panel('Surface');
  await app.button('Rewind to before it').first().click();
  expect(await stepOf(app)).toBe(step - 1);
  const [x, y, z] = (await app.page.getByLabel('LPS', { exact: true }).innerText()).match(/-?[\d.]+/g).map(Number);
  expect(Math.hypot(x + 1, y, z), 'the crosshair is at the passage').toBeLessThan(5);
});

test('pauses at a change of topology, and marks it on the timeline', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder, torus([0, 0, 0], 11, 4.5)) });
  await app.opened();
  await app.seed([11, 0, 0]);
  await pauseAt(app, 'Topology change');
  await app.button('Play').click();
  await expect(app.page.getByText(/^Paused: /)).toBeVisible();
  await expect(app.button(`Topology change at step ${await stepOf(app)}`)).toBeVisible();
  await app.button('Play').click();
  await app.finished();
  await app.panel('Surface');
  await expect(app.page.getByRole('region', { name: 'Region' })).toContainText('1 shell, 1 handle');
});

test('takes hints: cavities, a box that is dragged, a range and a plug', async ({ launch, folder }) => {
  const hollow = without(union([ball([0, 0, 0], 12), capsule([0, 0, 0], [17, 0, 0], 4)]), ball([0, 0, 0], 5));
  const app = await launch({ input: writeScan(folder, hollow) });
  const region = app.page.getByRole('region', { name: 'Region' });
  await app.opened();
  await app.seed([-8, 0, 0]);
  await app.page.getByRole('heading', { name: 'Hints' }).click();
  await app.fill('Lowest intensity', 600);
  await app.inflate();
  await expect(region).toContainText('2 shells');
  const shell = await app.fact('Volume');

  await app.page.getByText('Fill inner cavities').click();
  await app.inflate('Inflate again');
  await expect(region).toContainText('1 shell,');
  const cavityRadiusMm = Math.cbrt(((await app.fact('Volume')) - shell) / ((4 / 3) * Math.PI));
  // A range is met on the blurred scan, where a ball is smaller by sigma² / radius: here about 0.15 mm.
  expect(Math.abs(cavityRadiusMm - 5)).toBeLessThan(0.3);

  const place = (x, y) => app.placeOf('Axial', [x, y, 0]);
  const [corner, opposite, side, movedSide, plug] = [
    await place(-15, -15),
    await place(15, 15),
    await place(15, 0),
    await place(8, 0),
    await place(14, 0),
  ];
  await app.button('Box').click();
  await app.drag(corner, opposite);
  await app.drag(side, movedSide);
  await app.inflate('Inflate again');
  expect(await app.fact('Extent')).toBeCloseTo(12 + 8, -0.3);

  await app.button('Delete Box').click();
  await app.button('Plug').click();
  await app.drag(plug, side.with(1, side[1] + 36));
  await app.inflate('Inflate again');
  expect(await app.fact('Extent')).toBeLessThan(25);
});

test('moves the edge threshold, inflates again, and finds the other boundary', async ({ launch, folder }) => {
  const [scan, core] = [13, 7].map((radiusMm) => scanSolid(ball([0, 0, 0], radiusMm), SMALL_GRID, { noise: 0.01 }));
  scan.slices.forEach((slice, k) => slice.forEach((value, at) => (slice[at] = value + 0.3 * core.slices[k][at])));
  const input = join(folder, 'nested.nrrd');
  writeVolume(input, scan);
  const app = await launch({ input });
  const radiusMm = async () => Math.cbrt((await app.fact('Volume')) / ((4 / 3) * Math.PI));
  await app.opened();
  await app.seed([0, 0, 0]);
  await app.panel('Edges');
  await app.page.getByRole('radiogroup', { name: 'Stop at' }).getByText('Edges').click();
  await app.fill('High threshold', 50);
  await app.inflate();
  expect(await radiusMm()).toBeCloseTo(7, 0.7);

  await app.panel('Edges');
  await app.fill('High threshold', 180);
  await app.inflate('Inflate again');
  expect(await radiusMm()).toBeCloseTo(13, 0.7);

  await app.button(/^Undo: inflate/).click();
  expect(await radiusMm()).toBeCloseTo(7, 0.7);
  await app.button('Step back').click();
  await app.button('force').click();
  await app.idle();
  await app.panel('Export');
  await expect(app.button('force')).toHaveAttribute('aria-pressed', 'false');
});
