import { isBright, isOrange } from './support/colours';
import { expect, test } from './support/launch';
import { BALL, writeDicomFolder } from './support/scans';
import { measureStl } from './support/stl';

test('drops a DICOM folder, clicks, inflates and exports a watertight STL of the right volume', async ({
  launch,
  folder,
}) => {
  const app = await launch();
  await app.drop(writeDicomFolder(folder));
  await app.opened();

  for (const name of ['Axial', 'Coronal', 'Sagittal'] as const) {
    expect((await app.pixels(name, isBright)).count, `the ball in the ${name} view`).toBeGreaterThan(2000);
  }
  await expect.poll(async () => (await app.pixels('3D', isBright)).count).toBeGreaterThan(500);

  await app.page.mouse.click(...(await app.placeOf('Axial', BALL.centreMm)));
  await app.inflate();
  expect(await app.fact('Volume')).toBeCloseTo(BALL.volumeMm3, -2);
  expect((await app.pixels('3D', isOrange)).count).toBeGreaterThan(3000);

  const stl = measureStl(await app.exportStl());
  expect(stl.watertight).toBe(true);
  // 2% of the volume is 0.06 mm of the radius.
  expect(Math.abs(stl.volumeMm3 / BALL.volumeMm3 - 1)).toBeLessThan(0.02);
  BALL.centreMm.forEach((centre, axis) => expect((stl.min[axis] + stl.max[axis]) / 2).toBeCloseTo(centre, 0));
});
