import { defineStore } from 'pinia';
import { computed } from 'vue';
import type { OpenOptions } from '../../src-core/formats/scan';
import { FIRST_SCAN, scanIdOf, type Content } from '../../src-core/host/protocol/project';
import { request } from '../bridge/connection';
import { seriesTitle } from '../contrast/scan-kind';
import { overlap } from '../views/scan-extent';
import { useDocumentStore } from './document';
import { useNoticeStore } from './notices';
import { readScan } from './read-scan';
import { useScanStore, type OpenScan } from './scan';
import { useViewStore } from './view';

const usesScan = (id: string) => (content: Content) => content.surfaces.some((surface) => scanIdOf(surface) === id);

/** Changes the series that is shown and lays a second over it. The surfaces and the undo history stay. */
export const useSeriesStore = defineStore('series', () => {
  const [scan, view, document, notices] = [useScanStore(), useViewStore(), useDocumentStore(), useNoticeStore()];

  /** The series that lie beside an open one in its folder or file, and have not been read. */
  const unread = computed(() => {
    const isOpen = (path: string, id: string) =>
      scan.all.some(({ reference, summary }) => reference.path === path && summary.seriesId === id);
    const folders = new Map(scan.all.map(({ reference, summary }) => [reference.path, summary.series]));
    return [...folders].flatMap(([path, series]) =>
      series.filter(({ id }) => !isOpen(path, id)).map((each) => ({ path, ...each })),
    );
  });

  function setScans(scans: readonly OpenScan[]): void {
    scan.all = scans;
    if (document.projectPath) document.savedContent = undefined;
  }

  function warnIfApart(opened: OpenScan, other: OpenScan): void {
    if (overlap(opened.summary.grid, other.summary.grid)) return;
    const [a, b] = [opened, other].map(({ summary }) => seriesTitle(summary));
    notices.warn(
      `${a} and ${b} lie in different places. Scans are laid together by the positions that their files state.`,
    );
  }

  /** A series on which no surface was made gives its place to the next, so that browsing a study takes no more memory. */
  async function show(path: string, options: OpenOptions): Promise<void> {
    const former = scan.current;
    if (!former) return;
    const stays = document.everHeld(usesScan(former.id));
    const opened = await readScan(path, options, { id: stays ? crypto.randomUUID() : former.id });
    view.changeScan(opened.id, () =>
      setScans(stays ? [...scan.all, opened] : scan.all.map((each) => (each.id === former.id ? opened : each))),
    );
    if (stays) warnIfApart(opened, former);
  }

  async function layOver(path: string, options: OpenOptions): Promise<void> {
    const opened = await readScan(path, options, { id: crypto.randomUUID() });
    setScans([...scan.all, opened]);
    view.layOver(opened.id);
    if (scan.current) warnIfApart(opened, scan.current);
  }

  const mayClose = (id: string) => id !== FIRST_SCAN && !usesScan(id)(document.content);

  async function close(id: string): Promise<void> {
    if (view.overlay?.scan === id) view.layOver(undefined);
    if (scan.shownId === id) view.changeScan(FIRST_SCAN);
    document.forget(usesScan(id));
    setScans(scan.all.filter((each) => each.id !== id));
    await request('scan.close', { id });
  }

  return { unread, show, layOver, mayClose, close };
});
