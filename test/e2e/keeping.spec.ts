import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ball, union } from '../../src-core/volume/solids';
import { placeSavedProject, STORED_MM3 } from '../support/saved-project';
import { VOXFORM } from './support/browser';
import { isBlue, isBright, isOrange } from './support/colours';
import { expect, test } from './support/launch';
import { BALL, CHAMBERS, writeScan } from './support/scans';
import { measureStl } from './support/stl';
import type { Workbench } from './support/workbench';

const alert = (app: Workbench, text: string | RegExp) => app.page.getByRole('alert').filter({ hasText: text });

test('undoes and redoes every edit, a drag as one', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder) });
  const { page } = app;
  const state = async () => {
    await app.idle();
    return page.getByRole('tabpanel').innerText();
  };
  await app.opened();
  const [first, second] = [await app.placeOf('Axial', [4, -2, 0]), await app.placeOf('Axial', [7, 1, 0])];
  await app.button('Navigate').click();
  const states = [await state()];
  for (const edit of [
    async () => {
      await app.button('Seed').click();
      await page.mouse.click(...first);
      await page.keyboard.press('Escape');
    },
    () => app.drag(first, second),
    () => app.rename('Surface 1', '<b>Left</b> lobe'),
    () => app.inflate(),
    () => page.mouse.move(...second).then(() => page.keyboard.press('Delete')),
    () => app.button('Delete <b>Left</b> lobe').click(),
  ]) {
    await edit();
    states.push(await state());
    expect(states.at(-1)).not.toBe(states.at(-2));
  }
  for (const earlier of states.slice(0, -1).reverse()) {
    await page.keyboard.press('ControlOrMeta+Z');
    expect(await state()).toBe(earlier);
  }
  await expect(app.button('Undo')).toBeDisabled();
  for (const later of states.slice(1)) {
    await page.keyboard.press('ControlOrMeta+Shift+Z');
    expect(await state()).toBe(later);
  }
});

test('saves two surfaces, reopens them identically, and the command line reproduces them', async ({
  launch,
  folder,
}) => {
  const path = join(folder, 'Två klot.voxform');
  const app = await launch();
  await app.dropAndInflate(writeScan(folder, union([ball([-10, 0, 0], 7), ball([10, 0, 0], 8)])), [-10, 0, 0]);
  await app.button('New surface').click();
  await app.seed([10, 0, 0]);
  await app.inflate();
  await app.button('Step back').click();
  await app.button('Ruler').click();
  await app.drag([480, 150], [600, 220]);
  await app.drag([900, 120], [960, 140]);
  await app.drag([1000, 480], [1000, 440], 'right');
  expect((await app.pixels('3D', isOrange)).count).toBeGreaterThan(500);
  expect((await app.pixels('3D', isBlue)).count).toBeGreaterThan(500);
  const stl = readFileSync(await app.exportStl());
  await app.saveAs(path);
  await expect(app.page.getByText('unsaved')).toBeHidden();

  const pictures = async (window: Workbench) => {
    await expect(window.page.getByRole('alert').filter({ hasNotText: 'Go to its last step' })).toHaveCount(0);
    await window.idle();
    const canvases = window.page.getByRole('region', { name: /view$/ }).locator('canvas');
    return canvases.evaluateAll((all) => all.map((canvas) => canvas.toDataURL()));
  };
  const before = await pictures(app);
  await app.door.close();

  const reopened = await launch();
  await reopened.page
    .getByRole('region', { name: 'Recent' })
    .getByRole('button', { name: /Två klot.voxform/ })
    .click();
  await reopened.opened();
  await expect
    .poll(async () => (await pictures(reopened)).map((picture, at) => picture === before[at]))
    .toEqual(before.map(() => true));
  expect(readFileSync(await reopened.exportStl()).equals(stl)).toBe(true);

  execFileSync(process.execPath, [VOXFORM, 'segment', path, '-o', join(folder, 'again.stl')]);
  expect(readFileSync(join(folder, 'again.stl')).equals(stl)).toBe(true);
});

test('shows a project’s stored surface even where today’s method goes another way', async ({ launch, folder }) => {
  const app = await launch({ input: placeSavedProject(join(folder, 'old')) });
  await expect(app.timeline).toHaveText('Finished, step 2 of 2');
  expect((await app.fact('Volume')) / STORED_MM3).toBeCloseTo(1, 2);
  await app.button('Step back').click();
  await expect(app.page.getByText('does not arrive at the surface stored in the project')).toBeVisible();
  await app.button('Back to the stored surface').click();
  expect(measureStl(await app.exportStl()).volumeMm3 / STORED_MM3).toBeCloseTo(1, 1);
});

test('asks for a moved scan, refuses another scan in its place, and refuses a newer project', async ({
  launch,
  folder,
}) => {
  const [scan, path] = [writeScan(folder), join(folder, 'work.voxform')];
  const app = await launch({ input: scan });
  await app.opened();
  await app.seed(BALL.centreMm);
  await app.saveAs(path);
  await app.door.close();
  mkdirSync(join(folder, 'elsewhere'));
  const moved = join(folder, 'elsewhere', 'renamed.nrrd');
  renameSync(scan, moved);

  const next = await launch({ input: path });
  const question = next.page.getByRole('dialog', { name: 'Where is the scan?' });
  await expect(question).toContainText(`no longer at ${scan}`);
  await next.door.choosing(writeScan(folder, ball([0, 0, 0], 5), undefined, 'other.nrrd'), () =>
    next.button('Find its file…').click(),
  );
  await expect(question).toContainText('is not the scan that this project was made on');
  await next.door.choosing(moved, () => next.button('Find its file…').click());
  await next.opened();
  await next.button('Save project').click();
  await expect(alert(next, 'Saved')).toBeVisible();
  const saved = JSON.parse(readFileSync(path, 'utf8'));
  expect(saved.scan.relativePath).toBe('elsewhere/renamed.nrrd');

  writeFileSync(join(folder, 'future.voxform'), JSON.stringify({ ...saved, version: 99 }));
  await next.drop(join(folder, 'future.voxform'));
  await expect(alert(next, /saved by a newer Voxform.*Update Voxform/)).toBeVisible();
  await expect(next.button(/^Seed 1/)).toBeVisible();
});

test('asks about unsaved work, and recovers it after a crash', async ({ launch, folder }) => {
  const app = await launch();
  await app.dropAndInflate(writeScan(folder), BALL.centreMm);
  const volumeMm3 = await app.fact('Volume');
  const other = writeScan(folder, ball([0, 0, 0], 5), undefined, 'other.nrrd');
  await app.door.answering('Cancel', () => app.drop(other));
  expect(await app.fact('Volume')).toBe(volumeMm3);

  const drafts = join(folder, 'state', 'unsaved');
  const draftedStep = () =>
    readdirSync(drafts)
      .filter((name) => name.endsWith('.voxform'))
      .map((name) => JSON.parse(readFileSync(join(drafts, name), 'utf8')).surfaces[0].run?.step);
  await expect.poll(async () => `step ${draftedStep()} of`).toBe(/step \d+ of/.exec(await app.timeline.innerText())[0]);
  await app.door.crash();

  const next = await launch();
  await next.button('Recover').click();
  await next.opened();
  expect(await next.fact('Volume')).toBe(volumeMm3);
  await next.door.answering('Don’t save', () => next.drop(other));
  await expect(next.page.getByRole('heading', { level: 1 })).toHaveText('other');
  await expect.poll(draftedStep).toEqual([]);
});

test('keeps the document through a killed worker, a lost WebGL context and a bad file', async ({ launch, folder }) => {
  const app = await launch({ input: writeScan(folder, CHAMBERS.solid) });
  await app.opened();
  await app.seed(CHAMBERS.seedMm);
  await app.inflate();
  const volumeMm3 = await app.fact('Volume');

  // A worker that is killed between two requests is replaced unnoticed, so try until one is caught at work.
  await expect(async () => {
    if (!(await app.timeline.innerText()).startsWith('Running')) await app.button('Start again').click();
    await app.door.killWorkers();
    await expect(alert(app, 'A background worker stopped unexpectedly')).toBeVisible({ timeout: 100 });
  }).toPass({ intervals: [0] });
  await app.idle();
  await expect(app.button(/^Seed 1/)).toBeVisible();
  await app.button('Play').click();
  await app.finished();
  expect(await app.fact('Volume')).toBe(volumeMm3);

  const drawn = (await app.pixels('3D', isOrange)).count;
  await app.page
    .getByRole('region', { name: '3D view' })
    .locator('canvas')
    .first()
    .evaluate((canvas) => canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext());
  await expect(alert(app, 'The graphics card dropped the 3D view')).toBeVisible();
  await expect.poll(async () => (await app.pixels('3D', isOrange)).count).toBe(drawn);

  const cut = join(folder, 'cut.nrrd');
  writeFileSync(cut, readFileSync(join(folder, 'scan.nrrd')).subarray(0, 5000));
  await app.door.answering('Don’t save', () => app.drop(cut));
  await expect(alert(app, 'cut.nrrd')).toBeVisible();
  expect(await app.fact('Volume')).toBe(volumeMm3);
});

test('explains a missing WebGL, and works without it', async ({ launch, folder }) => {
  const app = await launch({
    input: writeScan(folder),
    initScript: () => {
      const original = HTMLCanvasElement.prototype.getContext;
      HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind.includes('webgl') ? null : original.call(this, kind, ...rest);
      };
    },
  });
  await expect(app.page.getByText('The 3D view needs WebGL 2')).toBeVisible();
  expect((await app.pixels('Axial', isBright)).count).toBeGreaterThan(2000);
  await app.seed(BALL.centreMm);
  await app.inflate();
  expect(await app.fact('Volume')).toBeCloseTo(BALL.volumeMm3, -2);
});
