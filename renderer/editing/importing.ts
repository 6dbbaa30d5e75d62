import { defineStore } from 'pinia';
import { FIRST_SCAN, type SurfaceEntry } from '../../src-core/host/protocol/project';
import { bridge, request } from '../bridge/connection';
import { baseName } from '../format';
import { usePointerStore } from '../pointer/pointer-tool';
import { useDocumentStore } from '../stores/document';
import { useJobStore } from '../stores/jobs';
import { useNoticeStore } from '../stores/notices';
import { useScanStore } from '../stores/scan';
import { newSurface, useSurfaceStore } from '../stores/surfaces';
import { useWorkspaceStore } from '../stores/workspace';

/** Brings label maps, contours, meshes and label tables into the open scan. */
export const useImportStore = defineStore('importing', () => {
  const [document, surfaces, scans] = [useDocumentStore(), useSurfaceStore(), useScanStore()];
  const [jobs, notices] = [useJobStore(), useNoticeStore()];

  /** `asScan` is offered in case the files were meant to replace the scan. */
  async function bring(paths: readonly string[], asScan?: () => unknown): Promise<void> {
    const scan = scans.shownId;
    const { parts, table, warnings } = await jobs.run('Importing', (call) =>
      request('shapes.read', { paths }, { ...call, scan }),
    );
    const styles = new Map(table);
    const added = parts.map(({ shape, ...part }): SurfaceEntry => {
      const settings = { seedsMm: [], shape };
      return newSurface([], {
        ...part,
        scan: scan === FIRST_SCAN ? undefined : scan,
        settings,
        run: { settings, amendments: [], step: 0 },
      });
    });
    const renamed = surfaces.all.map((surface) => ({
      ...surface,
      ...(added.length === 0 && styles.get(surface.label ?? '')),
    }));
    const count = added.length || surfaces.all.filter(({ label }) => styles.has(label ?? '')).length;
    if (count === 0)
      return notices.warn(`No surface has a label that ${baseName(paths[0])} names. Bring its label map first.`);
    document.edit(added.length > 0 ? 'Import' : 'Name labels', () => ({ surfaces: [...renamed, ...added] }));
    if (added.length > 0) surfaces.select(added[0].id);
    usePointerStore().tool = undefined;
    useWorkspaceStore().panel = 'surface';
    const done = `${added.length > 0 ? 'Imported' : 'Named'} ${count} ${count === 1 ? 'surface' : 'surfaces'}.`;
    notices.confirm(done, asScan && { label: 'Open as a scan instead', run: asScan });
    for (const warning of warnings) notices.warn(warning);
  }

  /** Brings what was dropped if it is a segmentation and a scan is open, and says whether it was. */
  async function takeDrop(paths: readonly string[], asScan: () => unknown): Promise<boolean> {
    const kind =
      scans.current && (await jobs.run('Reading headers', (call) => request('shapes.kindOf', { paths }, call)));
    if (kind) await bring(paths, kind === 'volume' ? asScan : undefined);
    return !!kind;
  }

  async function choose(): Promise<void> {
    const path = await bridge.chooseToOpen({ title: 'Import a label map, contours or a mesh', pick: 'file' });
    if (path !== null) await bring([path]);
  }

  return { takeDrop, choose };
});
