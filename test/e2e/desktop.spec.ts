import { existsSync, mkdirSync, rmSync } from 'node:fs';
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

test('shows why a file from outside did not open, and why a save on closing failed', async ({
  launch,
  folder,
  shell,
}) => {
  test.skip(shell !== 'stand-in', 'It drives the main process directly.');
  const app = await launch({ input: writeScan(folder) });
  const { desktop } = app.door;
  await app.opened();
  desktop.app.emit('second-instance', {}, [], '', { paths: [join(folder, 'gone.nii')] });
  await expect(app.page.getByRole('alert').filter({ hasText: 'gone.nii' })).toBeVisible();

  mkdirSync(join(folder, 'disk'));
  await app.saveAs(join(folder, 'disk', 'work.voxform'));
  rmSync(join(folder, 'disk'), { recursive: true });
  await app.seed(BALL.centreMm);
  await expect.poll(() => desktop.told.setDocumentEdited).toBe(true);
  await app.door.answering('Save', async () => desktop.windows[0].close());
  await expect(app.page.getByRole('alert').filter({ hasText: /Cannot write .*work.voxform/ })).toBeVisible();
  expect(desktop.windows[0].isDestroyed()).toBe(false);
});
