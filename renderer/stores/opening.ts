import { defineStore } from 'pinia';
import type { OpenOptions } from '../../src-core/formats/scan';
import { CANCELLED, DISCONNECTED, RequestError } from '../../src-core/host/protocol/messages';
import {
  isProjectPath,
  type Content,
  type Project,
  type ScanReference,
  type View,
} from '../../src-core/host/protocol/project';
import { bridge, request } from '../bridge/connection';
import { createQuestion } from '../bridge/question';
import { useImportStore } from '../editing/importing';
import { useToolboxStore } from '../pointer/toolbox';
import { carryOver } from './carry-over';
import { EMPTY_CONTENT, useDocumentStore } from './document';
import { pathToOpen } from './dropped-paths';
import { useFrameStore } from './frames';
import { useJobStore } from './jobs';
import { useNoticeStore } from './notices';
import { lacksRoom, readScan } from './read-scan';
import { useSavingStore } from './saving';
import { useScanStore, type OpenScan } from './scan';
import { useSeriesStore } from './series';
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

/** What to do with a scan, once it is known how to read it. */
type UseScan = (path: string, options: OpenOptions) => Promise<void>;

const failedWith = (error: unknown, codes: string[]) => error instanceof RequestError && codes.includes(error.code);

/** Every way to open something. The present work stays until the new scan has been read whole, if memory allows. */
export const useOpeningStore = defineStore('opening', () => {
  const [scan, document, view, saving] = [useScanStore(), useDocumentStore(), useViewStore(), useSavingStore()];
  const [jobs, notices, workspace] = [useJobStore(), useNoticeStore(), useWorkspaceStore()];

  function present(
    opened: readonly OpenScan[],
    content: Content,
    file: { path?: string; saved: boolean },
    saved?: Partial<View>,
  ) {
    scan.all = opened;
    document.reset(content, file);
    view.restore(saved);
    useFrameStore().stage = undefined;
    notices.clear();
    notices.read.clear();
    useToolboxStore().takeUp(content.surfaces.length > 0 ? 'navigate' : 'seed');
    const troubled = opened.at(0)?.summary.warnings.length && content.surfaces.length === 0;
    workspace.panel = troubled ? 'volume' : 'surface';
  }

  async function closeAll(): Promise<void> {
    present([], EMPTY_CONTENT, { saved: true });
    await request('scan.close', undefined);
  }

  const replaceAll: UseScan = async (path, options) => {
    if (!(await saving.mayLeave())) return;
    if (await lacksRoom(path, options)) await closeAll();
    present([await readScan(path, options)], EMPTY_CONTENT, { saved: true });
  };

  async function openAsking(path: string, use: UseScan, ask?: { isRaw: boolean }): Promise<void> {
    notices.clear();
    const options = ask ? await optionsQuestion.ask({ path, options: {}, again: false, ...ask }) : {};
    if (options) await use(path, options);
  }

  async function openScan(path: string, use = replaceAll): Promise<void> {
    let found;
    try {
      found = await jobs.run('Reading headers', (call) => request('previews.describe', { path, options: {} }, call));
    } catch (error) {
      const asRaw = () => openAsking(path, use, { isRaw: true });
      if (failedWith(error, NEEDS_RAW_LAYOUT)) return asRaw();
      if (!failedWith(error, ['unknown-format'])) throw error;
      return notices.fail(error, { label: 'Open as raw voxels…', run: asRaw });
    }
    const hasChoices = found.series.length > 1 || found.bytes > Math.min(LARGE_SCAN_BYTES, found.limitBytes);
    return openAsking(path, use, hasChoices ? { isRaw: false } : undefined);
  }

  /** Reads the shown scan again with another series, spacing, crop or downsampling. */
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
    if (options.series !== formerOptions.series) return useSeriesStore().show(path, options);
    const whole = ({ series, raw, spacing }: OpenOptions) =>
      request('previews.describe', { path, options: { series, raw, spacing } });
    const respaced = String(options.spacing) !== String(formerOptions.spacing);
    const grids = respaced ? await Promise.all([whole(formerOptions), whole(options)]) : undefined;
    const opened = await readScan(path, options, { id: former.id });
    const content = carryOver(document.content, former.id, grids && { from: grids[0].grid, to: grids[1].grid });
    const untouched = !document.projectPath && !document.unsaved;
    const scans = scan.all.map((each) => (each.id === former.id ? opened : each));
    present(scans, content, { path: document.projectPath, saved: untouched }, { shownScan: former.id });
  }

  /** Asks for the scan until it is the right one, or the user gives up. */
  async function findScan({ path, options, fingerprint, id }: ScanReference & { id?: string }, found: boolean) {
    let trouble = found ? undefined : `The project’s scan is no longer at ${path}.`;
    for (let place: string | null = path; ;) {
      if (trouble) {
        const pick = await movedScanQuestion.ask(trouble);
        if (!pick) return undefined;
        place = await bridge.chooseToOpen({ title: 'Find the scan', pick });
        if (place === null) continue;
      }
      try {
        // Headers that cannot be read are left for the reading itself to explain.
        if (await lacksRoom(place ?? path, options).catch(() => false)) await closeAll();
        return await readScan(place ?? path, options, { id, fingerprint });
      } catch (error) {
        if (!(error instanceof RequestError) || failedWith(error, [CANCELLED, DISCONNECTED])) throw error;
        trouble = error.message;
      }
    }
  }

  async function resume(file: { project: Project; missingPaths: string[] }, path: string | undefined, saved: boolean) {
    if (!(await saving.mayLeave())) return false;
    const { view: savedView, scan: first, otherScans = [], ...content } = file.project;
    const opened: OpenScan[] = [];
    const leftOut: string[] = [];
    // The first scan is read last, since it is the one that replaces the present work.
    for (const reference of [...otherScans, { ...first, id: undefined }]) {
      const found = await findScan(reference, !file.missingPaths.includes(reference.path));
      const isNeeded = reference.id === undefined || content.surfaces.some((each) => each.scan === reference.id);
      if (!found && isNeeded) return false;
      if (found) opened.splice(reference.id === undefined ? 0 : opened.length, 0, found);
      else leftOut.push(reference.path);
      saved &&= found?.reference.path === reference.path;
    }
    present(opened, content, { path, saved }, savedView);
    for (const change of opened.flatMap(({ summary }) => summary.changes)) notices.warn(change);
    for (const each of leftOut) notices.warn(`The project is open without ${each}, in which no surface was found.`);
    return true;
  }

  async function openPaths(paths: readonly string[]): Promise<void> {
    const path = pathToOpen(paths);
    if (path === undefined) return notices.warn('There is no file in what was dropped.');
    if (!isProjectPath(path)) {
      const asScan = () => openScan(path);
      return (await useImportStore().takeDrop(paths, asScan)) ? undefined : asScan();
    }
    const file = await jobs.run('Reading the project', (call) => request('project.read', { path }, call));
    await resume(file, file.uploaded ? undefined : path, true);
  }

  async function choose(pick: 'file' | 'folder'): Promise<void> {
    const path = await bridge.chooseToOpen({ title: pick === 'file' ? 'Open scan or project' : 'Open folder', pick });
    if (path !== null) await openPaths([path]);
  }

  /** Chooses a scan to open beside the present one. */
  async function chooseAnother(pick: 'file' | 'folder', use: UseScan): Promise<void> {
    const path = await bridge.chooseToOpen({ title: 'Open another scan', pick });
    if (path !== null) await openScan(path, use);
  }

  async function openSample(id: string): Promise<void> {
    if (!(await saving.mayLeave())) return;
    const { path, nominalPath, anatomical, seedMm } = await jobs.run('Generating the sample', (call) =>
      request('sample.write', { id }, call),
    );
    const inspection = nominalPath ? { deviation: { nominal: { path: nominalPath } } } : undefined;
    const surfaces = [newSurface([], { settings: { seedsMm: [seedMm] }, inspection })];
    present([await readScan(path, {})], { ...EMPTY_CONTENT, surfaces }, { saved: true });
    view.anatomical = anatomical;
    view.moveCursor(seedMm);
  }

  async function recover(id: string): Promise<void> {
    const {
      project: { draftOf, ...project },
      missingPaths,
    } = await request('draft.read', { id });
    if (await resume({ project, missingPaths }, draftOf, false)) await request('draft.adopt', { id });
  }

  async function close(): Promise<void> {
    if (await saving.mayLeave()) await closeAll();
  }

  return { openPaths, choose, chooseAnother, openSample, reopen, recover, close };
});
