import { defineStore } from 'pinia';
import { computed, watch } from 'vue';
import { hasSource } from '../../src-core/host/protocol/edits';
import type { SurfaceRef } from '../../src-core/host/protocol/evolution';
import { FIRST_SCAN, scanIdOf, type SurfaceEntry } from '../../src-core/host/protocol/project';
import { workingScanId } from '../bridge/connection';
import type { SegmentSettings } from '../../src-core/pipeline/settings';
import { withSettingChanges } from '../clicks/click-settings';
import { useDocumentStore } from './document';
import { useScanStore } from './scan';
import { useViewStore } from './view';

export const SURFACE_COLOURS = ['#ff8a3d', '#3da5ff', '#b877f5', '#3ecf7a', '#f5609a', '#e3cf2d', '#e8e2d4'];

export function newSurface(others: readonly SurfaceEntry[], changes: Partial<SurfaceEntry> = {}): SurfaceEntry {
  let number = others.length + 1;
  while (others.some(({ name }) => name === `Surface ${number}`)) number++;
  const unused = SURFACE_COLOURS.find((colour) => others.every((other) => other.colour !== colour));
  return {
    id: crypto.randomUUID(),
    name: `Surface ${number}`,
    colour: unused ?? SURFACE_COLOURS[others.length % SURFACE_COLOURS.length],
    visible: true,
    settings: { seedsMm: [] },
    ...changes,
  };
}

/** How a request names the step of a surface that is shown. Undefined until it has been run. */
export function refOf({ id, scan, run }: SurfaceEntry): SurfaceRef | undefined {
  return (
    run && {
      id,
      scan,
      recipe: { settings: run.settings, amendments: run.amendments },
      step: run.step,
      storedStep: run.storedStep,
    }
  );
}

/** The document's surfaces, and the one that the panels and tools act on. */
export const useSurfaceStore = defineStore('surfaces', () => {
  const [document, view, scans] = [useDocumentStore(), useViewStore(), useScanStore()];
  const all = computed(() => document.content.surfaces);
  const active = computed(() => all.value.find(({ id }) => id === view.activeSurface) ?? all.value.at(-1));
  const settings = computed(() => active.value?.settings ?? { seedsMm: [] });

  const scanId = computed(() => (active.value ? scanIdOf(active.value) : scans.clickId));
  watch(scanId, (id) => (workingScanId.value = id), { flush: 'sync' });
  const clickedScan = () => (scans.clickId === FIRST_SCAN ? undefined : scans.clickId);
  const isBlank = () => !active.value?.run && !hasSource(settings.value);
  const clickBeginsAnother = computed(() => scanId.value !== scans.clickId && !isBlank());

  const withChanges = (id: string, changes: Partial<SurfaceEntry>) =>
    all.value.map((surface) => (surface.id === id ? { ...surface, ...changes } : surface));

  function add(label = 'New surface', changes: Partial<SurfaceEntry> = {}): void {
    const surface = newSurface(all.value, { scan: clickedScan(), ...changes });
    document.edit(label, () => ({ surfaces: [...all.value, surface] }));
    view.activeSurface = surface.id;
  }

  function change(label: string, id: string, changes: Partial<SurfaceEntry>): void {
    document.edit(label, () => ({ surfaces: withChanges(id, changes) }));
  }

  function changeSettings(label: string, changes: Partial<SegmentSettings>): void {
    const next = { settings: withSettingChanges(settings.value, changes) };
    if (active.value) change(label, active.value.id, next);
    else add(label, next);
  }

  /** A surface is found in one scan, and an import or a threshold takes no seeds, so a click may begin a new one. Call this before placing a seed. */
  function prepareClick(): void {
    if (clickBeginsAnother.value || settings.value.shape || settings.value.everyPiece) add();
    else if (active.value && scanId.value !== scans.clickId)
      change('Change scan', active.value.id, { scan: clickedScan() });
  }

  /** Makes a surface the active one, and lets clicks go on with it where its scan is in sight. */
  function select(id: string): void {
    view.activeSurface = id;
    if ([scans.shownId, view.overlay?.scan].includes(scanId.value)) scans.clickId = scanId.value;
  }

  function remove(id: string): void {
    document.edit('Delete surface', () => ({ surfaces: all.value.filter((surface) => surface.id !== id) }));
  }

  /** Becomes a part of the latest edit, so that one undo takes back both. */
  function completeEdit(id: string, changes: Partial<SurfaceEntry>): void {
    document.content = { ...document.content, surfaces: withChanges(id, changes) };
  }

  /** Saved with the project, but no step of undo. */
  function moveToStep(id: string, step: number): void {
    const run = all.value.find((surface) => surface.id === id)?.run;
    if (run) document.content = { ...document.content, surfaces: withChanges(id, { run: { ...run, step } }) };
  }

  return {
    all,
    active,
    settings,
    /** The scan in which the active surface is found. */
    scan: computed(() => scans.byId(scanId.value)),
    clickBeginsAnother,
    prepareClick,
    select,
    add,
    change,
    changeSettings,
    completeEdit,
    remove,
    moveToStep,
  };
});
