import { defineStore } from 'pinia';
import { nextTick, shallowRef } from 'vue';
import { EDIT_NAMES, hasSource } from '../../src-core/host/protocol/edits';
import type { Run, SurfaceEntry } from '../../src-core/host/protocol/project';
import type { SegmentSettings } from '../../src-core/pipeline/settings';
import type { Edit } from '../../src-core/region/edits/types';
import { request } from '../bridge/connection';
import { useDocumentStore } from '../stores/document';
import { useFrameStore } from '../stores/frames';
import { useJobStore } from '../stores/jobs';
import { useNoticeStore } from '../stores/notices';
import { usePlaybackStore } from '../stores/playback';
import { refOf, useSurfaceStore } from '../stores/surfaces';

/** Edits belong to a run's last settings, so that a further one repeats nothing in the project. */
function withEdits({ settings, amendments, step }: Run, edits: readonly Edit[]): Run {
  const last = amendments.at(-1);
  if (!last) return { settings: { ...settings, edits }, amendments, step };
  return { settings, amendments: amendments.with(-1, { ...last, settings: { ...last.settings, edits } }), step };
}

/** Changes the active surface by hand. Edits are made one after another, and each is one step of undo. */
export const useEditingStore = defineStore('editing', () => {
  const [surfaces, document, frames] = [useSurfaceStore(), useDocumentStore(), useFrameStore()];
  const [jobs, notices, playback] = [useJobStore(), useNoticeStore(), usePlaybackStore()];
  /** The edits that the surface does not show yet, and that are drawn in its place. */
  const pending = shallowRef<readonly Edit[]>([]);
  let queue: Promise<unknown> = Promise.resolve();

  const entryOf = (id?: string) => surfaces.all.find((surface) => surface.id === id);
  const shapeOf = (entries: readonly SurfaceEntry[]) =>
    jobs.run('Reading the surfaces', (call) =>
      request('shapes.capture', { surfaces: entries.flatMap((entry) => refOf(entry) ?? []) }, call),
    );

  /** Makes a change, and shows the end of the run that it leaves. One that fails or does nothing is taken back. */
  async function commit(
    label: string,
    id: string,
    changes: Pick<SurfaceEntry, 'settings' | 'run'>,
    isEdit = true,
  ): Promise<void> {
    const before = document.content;
    surfaces.change(label, id, { ...changes, visible: true });
    const { run } = changes;
    const isCurrent = () =>
      entryOf(id)?.run?.settings === run?.settings && entryOf(id)?.run?.amendments === run?.amendments;
    const takeBack = () =>
      isCurrent() && document.content !== before && document.undoLabel === label && document.retract();
    try {
      const surface = refOf({ ...entryOf(id)!, ...changes })!;
      const { step, refusal } = await jobs.run(label, (call) => request('evolution.finish', { surface }, call));
      if (refusal && isEdit) {
        takeBack();
        notices.inform(`${label}: that ${refusal}.`);
      } else if (isCurrent()) surfaces.moveToStep(id, step);
    } catch (error) {
      takeBack();
      throw error;
    }
    await nextTick();
    await frames.settled(id);
  }

  /** Whether the surface on show is not the one at which its run ends: an earlier step, or one that was only stored. */
  async function showsAnother(entry: SurfaceEntry): Promise<boolean> {
    const surface = refOf(entry);
    if (!surface) return false;
    await frames.settled(entry.id);
    const { history, earlierMethod } = frames.answerOf(entry.id)?.value ?? {};
    if (earlierMethod || !history?.finished || surface.step < history.steps.length - 1) return true;
    if (surface.storedStep === undefined) return false;
    return (await jobs.run('Replaying', (call) => request('evolution.finish', { surface }, call))).departs;
  }

  async function make(id: string | undefined, edit: Edit, wasPlaying: boolean): Promise<void> {
    const label = EDIT_NAMES[edit.kind];
    let entry = entryOf(id) ?? surfaces.active;
    const isEmpty = !entry || (!entry.run && !hasSource(entry.settings));
    if (isEmpty && edit.kind !== 'paint')
      return notices.inform('There is no surface to edit yet. Place a seed, or paint one.');
    if (!entry) surfaces.add();
    entry ??= surfaces.active!;
    if (!wasPlaying && (await showsAnother(entry))) {
      const settings = { seedsMm: [], shape: await shapeOf([entry]), keepOut: entry.settings.keepOut, edits: [edit] };
      notices.inform(
        'The edit applies to the surface on show, which now stands without its seeds. Undo brings them back.',
      );
      return commit(label, entry.id, { settings, run: { settings, amendments: [], step: 0 } });
    }
    const edits = [...(entry.settings.edits ?? []), edit];
    const settings = { ...entry.settings, edits };
    await commit(label, entry.id, {
      settings,
      run: withEdits(entry.run ?? { settings, amendments: [], step: 0 }, edits),
    });
  }

  function inTurn(work: () => Promise<void>): Promise<void> {
    playback.pause();
    const done = queue.then(work);
    queue = done.catch(() => undefined);
    return done;
  }

  async function apply(edit: Edit): Promise<void> {
    const [id, wasPlaying] = [surfaces.active?.id, playback.playing];
    pending.value = [...pending.value, edit];
    try {
      await inTurn(() => make(id, edit, wasPlaying));
    } finally {
      pending.value = pending.value.filter((other) => other !== edit);
    }
  }

  /** Makes the active surface afresh under other settings, with its edits. */
  const remake = (label: string, changes: Partial<SegmentSettings>) =>
    inTurn(async () => {
      if (!surfaces.active) surfaces.add();
      const settings = { ...surfaces.settings, ...changes };
      if (!hasSource(settings)) return surfaces.changeSettings(label, changes);
      await commit(label, surfaces.active!.id, { settings, run: { settings, amendments: [], step: 0 } }, false);
    });

  return { pending, apply, remake, shapeOf };
});
