import { defineStore } from 'pinia';
import type { OpenOptions } from '../../src-core/formats/scan';
import { CANCELLED, DISCONNECTED, RequestError } from '../../src-core/host/protocol/messages';
import { isProjectPath, type Content, type Project, type View } from '../../src-core/host/protocol/project';
import { bridge, request } from '../bridge/connection';
import { createQuestion } from '../bridge/question';
import { useToolboxStore } from '../pointer/toolbox';
import { carryOver } from './carry-over';
import { EMPTY_CONTENT, useDocumentStore } from './document';
import { pathToOpen } from './dropped-paths';
import { useFrameStore } from './frames';
import { useJobStore } from './jobs';
import { useNoticeStore } from './notices';
import { useSavingStore } from './saving';
import { useScanStore } from './scan';
import { newSurface } from './surfaces';
import { useViewStore } from './view';
import { useWorkspaceStore } from './workspace';

/** Above this, a crop or a coarser grid is offered before the scan is read. */
const LARGE_SCAN_BYTES = 2 ** 30;
const NEEDS_RAW_LAYOUT = ['raw-needs-size', 'raw-wrong-size'];

export const optionsQuestion = createQuestion<
  { path: string; options: OpenOptions; isRaw: boolean; again: boolean },
  OpenOptions | null
>(null);
/** Asks how to look for a project's scan, and is given the reason why. */
export const movedScanQuestion = createQuestion<string, 'file' | 'folder' | null>(null);

const failedWith = (error: unknown, codes: string[]) => error instanceof RequestError && codes.includes(error.code);

/** Every way to open something. The present work stays until the new scan has been read whole. */
export const useOpeningStore = defineStore('opening', () => {
  const [scan, document, view, saving] = [useScanStore(), useDocumentStore(), useViewStore(), useSavingStore()];
  const [jobs, notices, workspace] = [useJobStore(), useNoticeStore(), useWorkspaceStore()];

  async function read(path: string, options: OpenOptions, fingerprint?: string) {
    const summary = await jobs.run('Opening', (call) => request('scan.open', { path, options, fingerprint }, call));
    return { summary, reference: { path: summary.path, options, fingerprint: summary.fingerprint } };
  }

  function present(
    opened: typeof scan.current,
    content: Content,
    file: { path?: string; saved: boolean },
    saved?: View,
  ) {
    scan.current = opened;
    document.reset(content, file);
    view.restore(saved);
    useFrameStore().stage = undefined;
    notices.clear();
    useToolboxStore().takeUp(content.surfaces.length > 0 ? 'navigate' : 'seed');
    const troubled = opened?.summary.warnings.length && content.surfaces.length === 0;
    workspace.panel = troubled ? 'volume' : 'surface';
  }

  async function openAsking(path: string, ask?: { isRaw: boolean }): Promise<void> {
    notices.clear();
    const options = ask ? await optionsQuestion.ask({ path, options: {}, again: false, ...ask }) : {};
    if (options && (await saving.mayLeave())) present(await read(path, options), EMPTY_CONTENT, { saved: true });
  }

  async function openScan(path: string): Promise<void> {
    let found;
    try {
      found = await jobs.run('Reading headers', (call) => request('previews.describe', { path, options: {} }, call));
    } catch (error) {
      const asRaw = () => openAsking(path, { isRaw: true });
      if (failedWith(error, NEEDS_RAW_LAYOUT)) return asRaw();
      if (!failedWith(error, ['unknown-format'])) throw error;
      return notices.fail(error, { label: 'Open as raw voxels…', run: asRaw });
    }
    const hasChoices = found.series.length > 1 || found.bytes > Math.min(LARGE_SCAN_BYTES, found.limitBytes);
    return openAsking(path, hasChoices ? { isRaw: false } : undefined);
  }

  /** Reads the open scan again with another series, spacing, crop or downsampling. */
  async function reopen(): Promise<void> {
    const former = scan.current;
    if (!former) return;
    const { path, options: formerOptions } = former.reference;
    const options = await optionsQuestion.ask({
      path,
      options: formerOptions,
      isRaw: !!formerOptions.raw,
      again: true,
    });
    if (!options || JSON.stringify(options) === JSON.stringify(formerOptions)) return;
    const whole = ({ series, raw, spacing }: OpenOptions) =>
      request('previews.describe', { path, options: { series, raw, spacing } });
    const respaced =
      String(options.spacing) !== String(formerOptions.spacing) && options.series === formerOptions.series;
    const grids = respaced ? await Promise.all([whole(formerOptions), whole(options)]) : undefined;
    const opened = await read(path, options);
    const content = carryOver(document.content, grids && { from: grids[0].grid, to: grids[1].grid });
    const untouched = !document.projectPath && !document.unsaved;
    present(opened, content, { path: document.projectPath, saved: untouched });
  }

  /** Asks for the scan until it is the right one, or the user gives up. */
  async function findScan({ scan: { path, options, fingerprint } }: Project, found: boolean) {
    let trouble = found ? undefined : `The project’s scan is no longer at ${path}.`;
    for (let place: string | null = path; ;) {
      if (trouble) {
        const pick = await movedScanQuestion.ask(trouble);
        if (!pick) return undefined;
        place = await bridge.chooseToOpen({ title: 'Find the scan', pick });
        if (place === null) continue;
      }
      try {
        return await read(place ?? path, options, fingerprint);
      } catch (error) {
        if (!(error instanceof RequestError) || failedWith(error, [CANCELLED, DISCONNECTED])) throw error;
        trouble = error.message;
      }
    }
  }

  async function resume(file: { project: Project; scanFound: boolean }, path: string | undefined, saved: boolean) {
    const opened = (await saving.mayLeave()) && (await findScan(file.project, file.scanFound));
    if (!opened) return false;
    const { edges, surfaces, measurements, tools, view: savedView, scan: reference } = file.project;
    const moved = opened.reference.path !== reference.path;
    present(opened, { edges, surfaces, measurements, tools }, { path, saved: saved && !moved }, savedView);
    return true;
  }

  async function openPaths(paths: readonly string[]): Promise<void> {
    const path = pathToOpen(paths);
    if (path === undefined) return notices.warn('There is no file in what was dropped.');
    if (!isProjectPath(path)) return openScan(path);
    const file = await jobs.run('Reading the project', (call) => request('project.read', { path }, call));
    await resume(file, file.uploaded ? undefined : path, true);
  }

  async function choose(pick: 'file' | 'folder'): Promise<void> {
    const path = await bridge.chooseToOpen({ title: pick === 'file' ? 'Open scan or project' : 'Open folder', pick });
    if (path !== null) await openPaths([path]);
  }

  async function openSample(id: string): Promise<void> {
    if (!(await saving.mayLeave())) return;
    const { path, seedMm } = await jobs.run('Generating the sample', (call) => request('sample.write', { id }, call));
    const surfaces = [newSurface([], { settings: { seedsMm: [seedMm] } })];
    present(await read(path, {}), { ...EMPTY_CONTENT, surfaces }, { saved: true });
    view.moveCursor(seedMm);
  }

  async function recover(id: string): Promise<void> {
    if (await resume(await request('draft.read', { id }), undefined, false)) await request('draft.adopt', { id });
  }

  async function close(): Promise<void> {
    if (!(await saving.mayLeave())) return;
    present(undefined, EMPTY_CONTENT, { saved: true });
    await request('scan.close', undefined);
  }

  return { openPaths, choose, openSample, reopen, recover, close };
});
