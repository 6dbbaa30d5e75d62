import { expect, type Locator, type Page } from '@playwright/test';
import { decode } from 'fast-png';
import type { Door } from './door';

export type ViewName = 'Axial' | 'Coronal' | 'Sagittal' | '3D';

/** What the views of a scan with no anatomy are called. */
const PLAIN_TITLES = { Axial: 'XY', Coronal: 'XZ', Sagittal: 'YZ', '3D': '3D' };

/** The window as a user handles it: by roles, labels, pointer and keys. */
export class Workbench {
  readonly page: Page;

  constructor(
    readonly door: Door,
    private readonly folder: string,
  ) {
    this.page = door.page;
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** The canvas that takes a view's pointer and keys. */
  view(name: ViewName): Locator {
    return this.page.getByRole('region', { name: new RegExp(`(${name}|${PLAIN_TITLES[name]}) view`) }).getByRole('img');
  }

  get timeline(): Locator {
    return this.page.getByRole('region', { name: 'Timeline' }).getByRole('status');
  }

  panel(name: 'Volume' | 'Edges' | 'Surface' | 'Edit' | 'Debug' | 'Inspect' | 'Tools' | 'Export'): Promise<void> {
    return this.page.getByRole('tab', { name }).click();
  }

  /** Waits until no request is open and the views have drawn. */
  async idle(): Promise<void> {
    await this.page.evaluate(async () => {
      for (let quietFrames = 0; quietFrames < 4;) {
        await new Promise(requestAnimationFrame);
        quietFrames = document.querySelector('[aria-busy=true]') ? 0 : quietFrames + 1;
      }
    });
  }

  async opened(): Promise<void> {
    await expect(this.view('Axial')).toBeVisible();
    await this.idle();
  }

  /** A drop from the system's file manager, with real paths behind it. */
  async drop(...files: string[]): Promise<void> {
    await this.page.getByRole('heading', { level: 1 }).waitFor();
    const session = await this.page.context().newCDPSession(this.page);
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', {
        type,
        x: 640,
        y: 300,
        data: { items: [], files, dragOperationsMask: 1 },
      });
    }
  }

  /** Chooses from a menu of the bar above the views. */
  async choose(menu: string, item: string | RegExp): Promise<void> {
    await this.button(new RegExp(`^${menu}: `)).click();
    await this.page.getByRole('menuitem', { name: item }).click();
  }

  /** The numbers of an entry in the status bar. */
  async readout(name: string): Promise<number[]> {
    const text = await this.page.getByRole('contentinfo').getByLabel(name, { exact: true }).innerText();
    return text.match(/-?[\d.]+/g)!.map(Number);
  }

  /** Fills a field and leaves it. */
  async fill(label: string, value: number | string): Promise<void> {
    const field = this.page.getByLabel(label, { exact: true });
    await field.fill(String(value));
    await field.blur();
  }

  async rename(surface: string, name: string): Promise<void> {
    await this.button(`Select ${surface}`).dblclick();
    await this.page.getByLabel('Name of the surface').fill(name);
    await this.page.keyboard.press('Enter');
  }

  /** To the voxel nearest a point in LPS millimetres. */
  async moveCrosshair(pointMm: readonly number[]): Promise<void> {
    await this.panel('Volume');
    for (const [axis, value] of pointMm.entries()) await this.fill(`Crosshair ${'xyz'[axis]}`, value);
    await this.idle();
  }

  /** Places a seed with the keyboard, and puts the tool down. */
  async seed(pointMm: readonly number[]): Promise<void> {
    await this.moveCrosshair(pointMm);
    await this.view('Axial').press('s');
    await this.view('Axial').press('Enter');
    await this.view('Axial').press('n');
  }

  async inflate(label: string | RegExp = 'Inflate'): Promise<void> {
    await this.button(label).click();
    await this.finished();
  }

  async dropAndInflate(scan: string, seedMm: readonly number[]): Promise<void> {
    await this.drop(scan);
    await this.opened();
    await this.seed(seedMm);
    await this.inflate();
  }

  async finished(): Promise<void> {
    await this.idle();
    await expect(this.timeline).toContainText('Finished');
  }

  /** The first number of an entry in the Surface panel's facts about the region. */
  async fact(name: string): Promise<number> {
    await this.panel('Surface');
    await this.idle();
    const text = await this.page
      .getByRole('region', { name: 'Region' })
      .locator(`dt:is(:text-is("${name}"), :has(:text-is("${name}"))) + dd`)
      .innerText();
    return parseFloat(text.replaceAll('\u202f', ''));
  }

  /** Where a point in LPS millimetres lies on the page, found by reading the position under the pointer at three places. */
  async placeOf(name: Exclude<ViewName, '3D'>, pointMm: readonly number[]): Promise<[number, number]> {
    const { x, y, width, height } = (await this.view(name).boundingBox())!;
    const [middleX, middleY, reach] = [x + width / 2, y + height / 2, 40];
    const read = async (dx: number, dy: number) => {
      await this.page.mouse.move(middleX + dx, middleY + dy);
      await this.idle();
      return this.readout('LPS');
    };
    const origin = await read(0, 0);
    const pixelsAlong = (end: number[]) => {
      const along = (point: readonly number[]) =>
        point.reduce((sum, part, axis) => sum + (part - origin[axis]) * (end[axis] - origin[axis]), 0);
      return (reach * along(pointMm)) / along(end);
    };
    return [middleX + pixelsAlong(await read(reach, 0)), middleY + pixelsAlong(await read(0, reach))];
  }

  async drag(
    from: readonly number[],
    to: readonly number[],
    button: 'left' | 'middle' | 'right' = 'left',
  ): Promise<void> {
    await this.page.mouse.move(from[0], from[1]);
    await this.page.mouse.down({ button });
    await this.page.mouse.move(to[0], to[1], { steps: 4 });
    await this.page.mouse.up({ button });
    await this.idle();
  }

  /** The pixels of a view on the screen that pass a test: their count, mean place from 0 to 1, and spread in pixels. */
  async pixels(name: ViewName, matches: (red: number, green: number, blue: number) => boolean) {
    await this.idle();
    const { data, width, height, channels } = decode(await this.view(name).screenshot());
    const found = Array.from({ length: width * height }, (_, at) => at).filter((at) =>
      matches(data[channels * at], data[channels * at + 1], data[channels * at + 2]),
    );
    const [across, down] = [found.map((at) => at % width), found.map((at) => Math.floor(at / width))];
    const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
    const spread = (values: number[]) => Math.sqrt(mean(values.map((value) => value ** 2)) - mean(values) ** 2);
    const [spreadX, spreadY] = [spread(across), spread(down)];
    return { count: found.length, x: mean(across) / width, y: mean(down) / height, spreadX, spreadY };
  }

  /** Gives the path of the file that `action` exports. */
  exported(action: () => Promise<unknown>): Promise<string> {
    return this.door.exporting(this.folder, action);
  }

  async exportStl(): Promise<string> {
    await this.panel('Export');
    return this.exported(() => this.button('Export STL').click());
  }

  async saveAs(path: string): Promise<void> {
    await this.door.choosing(path, () => this.page.keyboard.press('ControlOrMeta+Shift+S'));
    await expect(this.page.getByRole('alert').filter({ hasText: 'Saved' })).toBeVisible();
  }
}
