import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { affineFromAxes } from '../../src-core/volume/affine';
import { ball } from '../../src-core/volume/solids';
import { add, scale, type Vec3 } from '../../src-core/volume/vec3';
import { isBlue, isBright, isGrey, isOrange, isTeal } from './support/colours';
import { expect, test } from './support/launch';
import { BALL, writeScan } from './support/scans';

/** Turned by 20 degrees about z, left-handed, and stored in the order S, R, P with unequal spacing. */
function obliqueGrid() {
  const [cos, sin] = [Math.cos(0.35), Math.sin(0.35)];
  const axes: Vec3[] = [
    [0, 0, 1.5],
    [-cos, -sin, 0],
    [-1.2 * sin, 1.2 * cos, 0],
  ];
  const size: Vec3 = [31, 51, 39];
  const origin = axes.map((axis, at) => scale(axis, (1 - size[at]) / 2)).reduce(add);
  return { size, affine: affineFromAxes(axes[0], axes[1], axes[2], origin) };
}

test('draws a marker on the patient’s left, front and top on the sides so labelled, in every view', async ({
  launch,
  folder,
}) => {
  const marker: Vec3 = [12, -10, 10];
  const app = await launch({ input: writeScan(folder, ball(marker, 6), obliqueGrid()) });
  await app.opened();
  await app.seed(marker);

  const expected = {
    Axial: { labels: 'RA at the left, LP at the right, AL at the top, PR at the bottom', right: true },
    Coronal: { labels: 'RA at the left, LP at the right, S at the top, I at the bottom', right: true },
    Sagittal: { labels: 'AL at the left, PR at the right, S at the top, I at the bottom', right: false },
  };
  for (const [name, { labels, right }] of Object.entries(expected)) {
    await expect(app.view(name)).toHaveAccessibleName(`${name} slice: ${labels}`);
    const drawn = await app.pixels(name, (red, green, blue) => isBright(red, green, blue) && red - blue > -4);
    expect(drawn.x > 0.5, `the side in the ${name} view`).toBe(right);
    expect(drawn.y, `the height in the ${name} view`).toBeLessThan(0.45);
    // A ball is round only in true proportions.
    expect(drawn.spreadX / drawn.spreadY).toBeCloseTo(1, 0.7);
  }

  await app.inflate();
  await app.button('Fit the scan').click();
  for (const [side, onRight] of [
    ['front', true],
    ['back', false],
    ['top', false],
    ['bottom', true],
  ] as const) {
    await app.button(`From the ${side}`).click();
    expect((await app.pixels('3D', isOrange)).x > 0.5, `the surface from the ${side}`).toBe(onRight);
    await expect(app.view('3D')).toHaveAccessibleName(
      onRight ? /R at the left, L at the right/ : /L at the left, R at the right/,
    );
  }
});

test('links the views, reads out the voxel, and follows the usual mouse habits', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder) });
  const { page } = app;
  const readout = (name) => page.getByLabel(name, { exact: true });
  await app.opened();
  await app.button('Navigate').click();

  const centre = await app.placeOf('Axial', BALL.centreMm);
  await page.mouse.click(...centre);
  await page.mouse.wheel(0, -100);
  await app.button('Navigate').hover();
  await expect(readout('Voxel')).toHaveText('Voxel 26, 16, 15');
  await expect(readout('LPS')).toHaveText('LPS 4.00, -2.00, 1.25 mm');
  await app.idle();
  // The noise has a standard deviation of 30.
  expect(Math.abs(Number((await readout('Value').innerText()).split(' ')[1]) - 1100)).toBeLessThan(120);
  await expect(page.getByRole('region', { name: 'Sagittal view' })).toContainText('26 / 44');
  await app.view('Coronal').press('ArrowUp');
  await app.view('Coronal').press('PageDown');
  await expect(readout('Voxel')).toHaveText('Voxel 26, 15, 16');

  const fitted = await app.pixels('Axial', isBright);
  await app.drag(centre, [centre[0], centre[1] - 50], 'right');
  expect((await app.pixels('Axial', isBright)).count).toBeGreaterThan(1.4 * fitted.count);
  await page.keyboard.press('f');
  await app.drag(centre, [centre[0] - 100, centre[1]], 'middle');
  expect((await app.pixels('Axial', isBright)).x).toBeLessThan(fitted.x - 0.15);

  await app.button('Seed').click();
  await page.mouse.dblclick(...centre);
  await expect(app.view('Coronal')).toBeHidden();
  await expect(app.button('Undo'), 'a double-click places no seed').toBeDisabled();
  await page.keyboard.press('1');
  await expect(app.view('Coronal')).toBeVisible();
});

test('sets the window by preset, number, drag and histogram', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder) });
  const value = async (name) => Number(await app.page.getByLabel(`Window ${name}`).inputValue());
  await app.opened();
  await app.panel('Volume');
  const automatic = await value('width');
  await app.choose('Contrast preset', 'Bright parts');
  expect((await value('width')) / automatic).toBeCloseTo(0.5, 0.7);
  await app.fill('Window width', 1000);
  await app.fill('Window level', 1100);
  expect((await app.pixels('Axial', isGrey)).count).toBeGreaterThan(5000);

  await app.button('Contrast').click();
  await app.drag([500, 200], [640, 200]);
  expect(await value('width')).toBe(2000);

  await app.choose('Contrast preset', 'Automatic');
  const before = await value('width');
  const { x, y, width } = await app.page.getByLabel('Histogram with the window').boundingBox();
  await app.drag([x + 2, y + 30], [x + width / 2, y + 30]);
  expect((await value('width')) / before).toBeCloseTo(0.5, 0.7);
});

test('previews each layer of the edge detector, and follows its settings', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder) });
  await app.opened();
  await app.seed(BALL.centreMm);
  await app.panel('Edges');
  const countIn = async (layer, matches) => {
    await app.button(layer).click();
    return (await app.pixels('Axial', matches)).count;
  };
  const disc = await countIn('Smoothed', isBright);
  const ring = await countIn('Gradient magnitude', isBright);
  const thinRing = await countIn('Thinned', isBright);
  expect(disc).toBeGreaterThan(5000);
  expect(thinRing).toBeGreaterThan(1000);
  expect(thinRing).toBeLessThan(0.7 * ring);
  expect(await countIn('Speed of the surface', (red, _, blue) => blue > red + 60 && blue > 200)).toBeGreaterThan(5000);

  // A ring of one voxel, 57 mm long, at 6.5 pixels a millimetre.
  expect(await countIn('Final edges', isTeal)).toBeGreaterThan(1500);
  await expect(app.page.getByText(/\d+ edge voxels/)).toBeVisible();
  await app.button('Slice planes').click();
  await app.page.getByText('Edge points in 3D').click();
  expect((await app.pixels('3D', isTeal)).count).toBeGreaterThan(150);

  await app.fill('Low threshold', 100);
  await app.fill('High threshold', 5000);
  expect((await app.pixels('Axial', isTeal)).count).toBe(0);
  expect(await countIn('Weak and strong edges', (red, _, blue) => red > 190 && blue < 130)).toBeGreaterThan(1500);
  await app.button('Choose automatically').click();
  expect((await app.pixels('Axial', isTeal)).count).toBeGreaterThan(1500);
});

test('renders the volume, clips it, outlines the surface, and draws nothing while nothing changes', async ({
  launch,
  folder,
}) => {
  const app = await launch({
    input: writeScan(folder),
    initScript: () => {
      window['drawings'] = 0;
      for (const [owner, name] of [
        [CanvasRenderingContext2D, 'reset'],
        [WebGL2RenderingContext, 'clear'],
      ] as const) {
        const original = owner.prototype[name];
        owner.prototype[name] = function (...args) {
          window['drawings']++;
          return original.apply(this, args);
        };
      }
    },
  });
  const { page } = app;
  const isLit = (red, green, blue) => Math.min(red, green, blue) > 100;
  await app.opened();
  await app.button('Slice planes').click();
  const bare = (await app.pixels('3D', isLit)).count;
  await app.button('Volume rendering').click();
  await expect.poll(async () => (await app.pixels('3D', isLit)).count).toBeGreaterThan(bare + 2000);
  await app.button('Volume rendering').click();

  await app.seed(BALL.centreMm);
  await app.inflate();
  for (const name of ['Axial', 'Coronal', 'Sagittal'] as const) {
    expect((await app.pixels(name, isOrange)).count, `the outline in the ${name} view`).toBeGreaterThan(250);
  }
  await app.moveCrosshair([4, -2, -6.25]);
  await app.button('From the top').click();
  const whole = (await app.pixels('3D', isOrange)).count;
  await app.button('Clipping plane').click();
  await page.getByRole('menuitem', { name: 'Cut at the axial slice' }).click();
  await expect.poll(async () => (await app.pixels('3D', isOrange)).count).toBeLessThan(0.5 * whole);

  await app.idle();
  const drawings = await page.evaluate(() => window['drawings']);
  expect(drawings).toBeGreaterThan(0);
  await page.mouse.move(500, 200);
  await page.mouse.move(1000, 200, { steps: 10 });
  await page.waitForTimeout(1000);
  expect(await page.evaluate(() => window['drawings'])).toBe(drawings);
});

test('measures a length and an angle, and lets their ends be dragged', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder) });
  await app.opened();
  const [a, b, c] = [
    await app.placeOf('Axial', [-10, -10, 0]),
    await app.placeOf('Axial', [6, 2, 0]),
    await app.placeOf('Axial', [-10, 2, 0]),
  ];
  const listed = async (unit) =>
    parseFloat(await app.page.getByRole('region', { name: 'Measurements' }).getByText(unit).innerText());

  await app.button('Ruler').click();
  await app.drag(a, b);
  expect(await listed('mm')).toBeCloseTo(20, 0.5);
  await app.drag(b, c);
  expect(await listed('mm')).toBeCloseTo(12, 0.5);

  await app.button('Angle').click();
  for (const point of [a, c, b]) await app.page.mouse.click(...point);
  expect(await listed('°')).toBeCloseTo(90, 0);
});

test.describe('on a high-density screen', () => {
  test.use({ deviceScaleFactor: 2 });

  test('saves a screenshot of all views at the screen’s resolution', async ({ launch, folder }) => {
    const app = await launch({ input: writeScan(folder) });
    await app.opened();
    await app.button('New surface').click();
    await app.button('New surface').click();
    await app.seed(BALL.centreMm);
    await app.inflate();
    const view = await app.view('Axial').boundingBox();
    const ratio = await app.page.evaluate(() => devicePixelRatio);
    const { data, width, channels } = decode(
      readFileSync(await app.exported(() => app.button('Save screenshot').click())),
    );
    expect(width).toBe(2 * Math.round(ratio * view.width));
    let surfaceIn3d = 0;
    for (let at = 0; at < data.length / channels / 2; at++) {
      if (at % width > width / 2 && isBlue(...data.subarray(channels * at, channels * at + 3))) surfaceIn3d++;
    }
    expect(surfaceIn3d).toBeGreaterThan(3000 * ratio ** 2);
  });
});
