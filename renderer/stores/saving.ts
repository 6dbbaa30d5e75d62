import { defineStore } from 'pinia';
import { computed, watch } from 'vue';
import { isProjectPath, PROJECT_ENDING, type Project } from '../../src-core/host/protocol/project';
import { bridge, request } from '../bridge/connection';
import { baseName, safeFileName } from '../format';
import { useDocumentStore } from './document';
import { useJobStore } from './jobs';
import { useNoticeStore } from './notices';
import { useScanStore } from './scan';
import { useViewStore } from './view';

/** The most work that a crash can lose. */
const DRAFT_DELAY_MS = 1000;

/** Keeps the work: in its project file when asked, and in a draft for recovery all the time. */
export const useSavingStore = defineStore('saving', () => {
  const [document, scan, view] = [useDocumentStore(), useScanStore(), useViewStore()];
  const [jobs, notices] = [useJobStore(), useNoticeStore()];
  const name = computed(() =>
    document.projectPath ? baseName(document.projectPath).replace(/\.voxform$/i, '') : scan.all.at(0)?.summary.name,
  );

  function project(): Project | undefined {
    const [first, ...others] = scan.all;
    const otherScans = others.length > 0 ? others.map(({ id, reference }) => ({ id, ...reference })) : undefined;
    return first && { scan: first.reference, otherScans, ...document.content, view: view.snapshot() };
  }

  async function saveTo(path: string): Promise<boolean> {
    const [saved, content, opened] = [project(), document.content, scan.all];
    if (!saved) return false;
    const { scanPaths } = await jobs.run('Saving', (call) => request('project.save', { path, project: saved }, call));
    if (scan.all !== opened) return true;
    [document.projectPath, document.savedContent] = [path, content];
    const copied = opened.some(({ reference }, at) => reference.path !== scanPaths[at]);
    if (copied)
      scan.all = opened.map((each, at) => ({ ...each, reference: { ...each.reference, path: scanPaths[at] } }));
    notices.confirm(`Saved ${baseName(path)}${copied ? ', with a copy of the dropped scan beside it' : ''}.`);
    return true;
  }

  async function saveAs(): Promise<boolean> {
    const path = await bridge.chooseToSave({
      title: 'Save project',
      purpose: 'project',
      suggestedName: `${safeFileName(name.value ?? '')}.${PROJECT_ENDING}`,
      filters: [{ name: 'Voxform project', extensions: [PROJECT_ENDING] }],
    });
    return path !== null && saveTo(isProjectPath(path) ? path : `${path}.${PROJECT_ENDING}`);
  }

  const save = () => (document.projectPath ? saveTo(document.projectPath) : saveAs());

  /** Whether the open work may be dropped, after asking about what is unsaved. */
  async function mayLeave(): Promise<boolean> {
    if (!document.unsaved) return true;
    const answer = await bridge.askAboutUnsaved(name.value ?? '');
    return answer === 'save' ? save() : answer === 'discard';
  }

  let timer: ReturnType<typeof setTimeout> | undefined;
  function updateDraft(): Promise<void> {
    clearTimeout(timer);
    timer = undefined;
    const draft = project();
    return document.unsaved && draft
      ? request('draft.keep', { project: { ...draft, draftOf: document.projectPath } })
      : request('draft.discard', {});
  }
  watch(
    [() => document.content, () => document.unsaved, () => scan.all, () => document.projectPath],
    ([, unsaved], [, wasUnsaved]) => {
      if (unsaved) timer ??= setTimeout(updateDraft, DRAFT_DELAY_MS);
      else if (wasUnsaved) void updateDraft();
    },
  );

  async function closeWindow(): Promise<void> {
    if (!(await mayLeave())) return;
    document.savedContent = document.content;
    await updateDraft().finally(() => bridge.closeWindow());
  }

  return { name, save, saveAs, mayLeave, closeWindow };
});
