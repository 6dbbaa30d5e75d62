import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ball, without } from '../../src-core/volume/solids';
import { pointsToCsv, scatter } from '../support/points';
import { expect, test } from './support/launch';
import { BALL, writeScan } from './support/scans';
import { measureStl } from './support/stl';

async function openTool(app, name) {
  await app.panel('Tools');
  await app.button(new RegExp(`^${name}`)).click();
}

async function inflated(launch, input, seedMm, tool) {
  const app = await launch({ input });
  await app.opened();
  await app.seed(seedMm);
  await app.inflate();
  await openTool(app, tool);
  return app;
}

const numbersIn = async (locator) =>
  (await locator.innerText())
    .replaceAll('\u202f', '')
    .match(/-?[\d.]+(e-?\d+)?/g)
    .map(Number);
const fact = (app, name) =>
  app.page.locator(`dt:is(:text-is("${name}"), :has(:text-is("${name}"))) + dd`).locator('visible=true');
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function middleOf(app, view) {
  const { x, y, width, height } = await app.view(view).boundingBox();
  return [x + width / 2, y + height / 2];
}

test('the smooth model joins the timeline, follows a dragged control point, and undoes it', async ({
  launch,
  folder,
}) => {
  const app = await inflated(launch, writeScan(folder), BALL.centreMm, 'Smooth model');
  const stepOf = async () => (await numbersIn(app.timeline))[0];
  const balloonSteps = await stepOf();
  await app.inflate('Fit the smooth model');
  expect(await stepOf()).toBeGreaterThan(balloonSteps);
  expect(Math.abs((await app.fact('Volume')) / BALL.volumeMm3 - 1)).toBeLessThan(0.03);

  // The control point at the ball's side, with the axial slice through it.
  await app.moveCrosshair([BALL.centreMm[0] + BALL.radiusMm, BALL.centreMm[1], BALL.centreMm[2]]);
  await app.panel('Tools');
  const field = (axis) => app.page.getByLabel(`Control point ${axis}`, { exact: true });
  const [x, y, z] = await Promise.all([...'xyz'].map(async (axis) => Number(await field(axis).inputValue())));
  await app.moveCrosshair([x, y, z]);
  await app.panel('Tools');
  await app.drag(await app.placeOf('Axial', [x, y, z]), await app.placeOf('Axial', [x + 6, y, z]));
  await expect(fact(app, 'Drags')).toHaveText('1');
  expect(Number(await field('x').inputValue())).toBeCloseTo(x + 6, 0);
  const dragged = measureStl(await app.exportStl());
  expect(dragged.watertight).toBe(true);
  // A patch's centre follows its control point by a little over half.
  expect(dragged.max[0] - (BALL.centreMm[0] + BALL.radiusMm)).toBeCloseTo(3.3, -0.3);

  const project = join(folder, 'dragged.voxform');
  await app.saveAs(project);
  const reproduced = join(folder, 'dragged.stl');
  execFileSync(process.execPath, ['dist/node/voxform.js', 'segment', project, '-o', reproduced]);
  expect(measureStl(reproduced).max).toEqual(dragged.max);

  await app.page.keyboard.press('ControlOrMeta+Z');
  await app.idle();
  expect(measureStl(await app.exportStl()).max[0]).toBeCloseTo(BALL.centreMm[0] + BALL.radiusMm, 0);
});

test("the atlas of a ball is caps of the ball's radius, shown in colour, unfolded and exported", async ({
  launch,
  folder,
}) => {
  const app = await inflated(launch, writeScan(folder), BALL.centreMm, 'Quadric atlas');
  await app.fill('Chart tolerance', 0.05);
  await app.inflate('Fit the quadrics');
  await expect(fact(app, 'Kind')).toHaveText('Cap');
  // A paraboloid through a wide cap bends a little more than the ball does.
  for (const radius of await numbersIn(fact(app, 'Principal radii')))
    expect(Math.abs(radius / BALL.radiusMm - 1)).toBeLessThan(0.2);
  expect((await app.pixels('3D', (red, green, blue) => blue > red + 60 && blue > green)).count).toBeGreaterThan(50);

  await app.fill('Depth', 4);
  await app.idle();
  const [, darkest] = await numbersIn(app.page.getByText(/Unfolded, /));
  expect(darkest).toBeGreaterThan(900);
  await expect(app.page.getByRole('img', { name: 'The chart unfolded' })).toBeVisible();

  const { model } = readJson(await app.exported(() => app.button('Export JSON').click())).regions[0];
  expect(model.toleranceMm).toBe(0.05);
  expect(model.charts).toHaveLength((await numbersIn(fact(app, 'Cap')))[0]);
});

test("painting a ball gives a convex patch of the ball's radius, and a loaded saddle its best plane", async ({
  launch,
  folder,
}) => {
  const app = await inflated(launch, writeScan(folder), BALL.centreMm, 'Convex patch');
  await app.button('Paint').click();
  await app.fill('Brush radius', 5);
  const [x, y] = await middleOf(app, '3D');
  await app.drag([x - 15, y], [x + 15, y]);
  await app.button('Show the patch').click();
  const row = (name) => app.page.getByRole('row', { name }).getByRole('cell').first();
  for (const radius of await numbersIn(row('Radii'))) expect(Math.abs(radius / BALL.radiusMm - 1)).toBeLessThan(0.15);
  expect((await numbersIn(row('Lowest curvature')))[0]).toBeGreaterThan(0);
  expect(
    (await app.pixels('3D', (red, green, blue) => red > 120 && red > 1.25 * green && red > 1.25 * blue)).count,
  ).toBeGreaterThan(500);
  expect(readFileSync(await app.exported(() => app.button('Export STEP').click()), 'utf8')).toContain('OPEN_SHELL');

  const saddle = join(folder, 'saddle.csv');
  writeFileSync(saddle, pointsToCsv(scatter((x, y) => x * y, 100, 0)));
  await app.door.choosing(saddle, () => app.button('Load…').click());
  await expect(app.page.getByText(/form a saddle/)).toBeVisible();
  await expect(app.page.getByRole('columnheader', { name: 'Best plane' })).toBeVisible();
});

test('a path goes round an obstacle, names the radius that passes, and carries the camera', async ({
  launch,
  folder,
}) => {
  const hollow = without(ball([0, 0, 0], 15), ball([0, 0, 0], 5));
  const app = await inflated(launch, writeScan(folder, hollow), [-10, 0, 0], 'Path');
  await app.moveCrosshair([10, 0, 0]);
  await app.panel('Tools');
  await app.button('Goal at the crosshair').click();
  await app.fill('Ball radius', 2);
  await app.idle();
  expect((await numbersIn(fact(app, 'Clearance at the crosshair')))[0]).toBeCloseTo(5, 0);
  // Two tangents and an arc around a ball of radius 5 + 2, and a margin of 0.2.
  expect((await numbersIn(fact(app, 'Length')))[0]).toBeCloseTo(
    2 * Math.sqrt(100 - 7.2 ** 2) + 14.4 * Math.asin(0.72),
    0,
  );
  const rows = readFileSync(await app.exported(() => app.button('Export CSV').click()), 'utf8')
    .trim()
    .split('\n');
  expect(rows.at(-1)).toMatch(/^10,0,0,/);

  const isWall = (red, green, blue) => red > 1.2 * green && green > 1.2 * blue;
  const fromOutside = (await app.pixels('3D', isWall)).count;
  await app.button('Fly').click();
  await app.button('Hold').click();
  expect((await app.pixels('3D', isWall)).count).toBeGreaterThan(1.5 * fromOutside);
  await app.button('Look from outside').click();

  await app.fill('Ball radius', 6);
  await expect(app.page.getByText(/no path for a ball of radius 6 mm/)).toBeVisible();
  await app.button(/^Use [45]\.\d+ mm$/).click();
  await expect(fact(app, 'Length')).toBeVisible();
});
