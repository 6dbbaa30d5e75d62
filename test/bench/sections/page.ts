import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Locator } from '@playwright/test';
import { SCANS } from '../scans';
import type { Row, Section } from '../section';

const TRIES = 12;
/** Long enough for one action's work to end before the next begins, so that none is skipped. */
const PAUSE_MS = 500;

/** Playwright decodes a copy of every message, so the host's time can be told from its own only in another process. */
async function serveApart(root: string) {
  const answerWithUsage = `process.on('message', () => process.send(process.cpuUsage()))`;
  const child = fork(join(root, 'dist/node/voxform.js'), ['serve', SCANS['512 x 512 x 300']], {
    execArgv: ['--import', `data:text/javascript,${answerWithUsage}`],
    env: { ...process.env, VOXFORM_STATE: resolve(`state-${process.pid}`) },
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const [greeting] = await once(child.stdout!, 'data');
  async function spentMs(): Promise<number> {
    child.send('usage');
    const [{ user, system }] = await once(child, 'message');
    return (user + system) / 1000;
  }
  return { url: /http\S+/.exec(String(greeting))![0], spentMs, close: () => child.kill('SIGKILL') };
}

async function costs(root: string): Promise<Row[]> {
  // Playwright cannot be bundled with the benchmark.
  const fromRoot = (path: string) => import(/* @vite-ignore */ pathToFileURL(join(root, path)).href);
  const { chromium }: typeof import('@playwright/test') = await fromRoot('node_modules/@playwright/test/index.mjs');
  const { findChromium, QUIET_FLAGS } = await fromRoot('resources/scripts/chromium.js');
  const server = await serveApart(root);
  const browser = await chromium.launch({ executablePath: await findChromium(), args: QUIET_FLAGS });
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(300_000);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const atRest = () => page.waitForTimeout(PAUSE_MS).then(() => page.locator('.shell[aria-busy=false]').waitFor());

  async function spent() {
    const { metrics } = await devtools.send('Performance.getMetrics');
    const ms = (metric: string) => 1000 * metrics.find(({ name }) => name === metric)!.value;
    return { page: ms('ThreadTime'), script: ms('ScriptDuration'), host: await server.spentMs() };
  }

  const rows: Row[] = [];
  async function measure(action: string, act: (attempt: number) => Promise<unknown>) {
    const tries = [];
    for (let attempt = 0; attempt < TRIES; attempt++) {
      const before = await spent();
      await act(attempt);
      await page.waitForTimeout(PAUSE_MS);
      const after = await spent();
      tries.push({
        page: after.page - before.page,
        script: after.script - before.script,
        host: after.host - before.host,
      });
    }
    const { page: thread, script, host } = tries.sort((a, b) => a.script + a.host - b.script - b.host)[TRIES / 2];
    rows.push({
      Action: action,
      'Script (ms)': script,
      'Host (ms)': host,
      'Ours (ms)': script + host,
      'Browser (ms)': thread - script,
    });
  }

  async function measureDrag(action: string, slider: Locator, stepPx: number) {
    const { x, y, width, height } = (await slider.boundingBox())!;
    await slider.hover();
    await page.mouse.down();
    await measure(action, (attempt) => page.mouse.move(x + width / 2 + stepPx * (attempt + 1), y + height / 2));
    await page.mouse.up();
  }

  await page.goto(server.url);
  const view = (name: string) =>
    page.getByRole('img', { name: name === 'Axial' ? /^(Axial|XY) slice/ : /^(Sagittal|YZ) slice/ });
  await view('Axial').press('Enter');
  await atRest();
  await page.keyboard.press('Space');
  await page.getByText('Finished').waitFor();
  await atRest();

  await measure('Nothing', async () => {});
  for (const name of ['Axial', 'Sagittal']) {
    await view(name).focus();
    await measure(`Next ${name.toLowerCase()} slice, with a surface`, () => page.keyboard.press('PageUp'));
  }
  await measureDrag('Scrub to another step', page.getByRole('slider', { name: 'Step', exact: true }), -28);
  await page.getByRole('tab', { name: 'Edges' }).click();
  await atRest();
  await measureDrag(
    'Edges of three slices at a new threshold',
    page.getByRole('slider', { name: 'High threshold slider' }),
    6,
  );
  await atRest();
  await measureDrag('Edges of three slices at a new sigma', page.getByRole('slider', { name: 'Sigma slider' }), 3);
  await browser.close();
  server.close();
  return rows;
}

export const page = (root: string): Section => ({
  title: 'The page',
  method:
    `Processor time for one action in Chromium at 1280 x 720, through \`serve\`, on the 512 x 512 x 300 scan: the median of ${TRIES}. ` +
    `Ours is the page's script and the host with its workers; the first row shows it at rest. ` +
    `Browser is the rest of the page's main thread. The graphics process is not counted.`,
  cases: [() => costs(root)],
});
