import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from './support/launch';
import { BALL, writeScan } from './support/scans';
import { measureStl } from './support/stl';

test.use({ shell: process.env.VOXFORM_E2E === 'electron' ? 'electron' : 'stand-in' });

test('through the preload and the main process, a dropped scan becomes an STL and a project', async ({
  launch,
  folder,
}) => {
  const app = await launch();
  expect(await app.page.evaluate(() => window.voxform.kind)).toBe('desktop');
  await app.dropAndInflate(writeScan(folder), BALL.centreMm);

  const stl = measureStl(await app.exportStl());
  expect(stl.watertight).toBe(true);
  expect(Math.abs(stl.volumeMm3 / BALL.volumeMm3 - 1)).toBeLessThan(0.02);

  await app.saveAs(join(folder, 'ball'));
  expect(existsSync(join(folder, 'ball.voxform'))).toBe(true);
  await app.door.close();
  const again = await launch({ input: join(folder, 'ball.voxform') });
  await again.opened();
  expect(await again.fact('Volume')).toBeCloseTo(BALL.volumeMm3, -2);
});
