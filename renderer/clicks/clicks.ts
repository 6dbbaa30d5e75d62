import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import { clickHints, clicksOf, type Click } from '../../src-core/host/protocol/clicks';
import type { Plane } from '../../src-core/host/protocol/project';
import type { SegmentSettings } from '../../src-core/pipeline/settings';
import { distance, type Vec3 } from '../../src-core/volume/vec3';
import { worldToVoxel } from '../../src-core/volume/volume';
import { useDocumentStore } from '../stores/document';
import { useFrameStore } from '../stores/frames';
import { useNoticeStore } from '../stores/notices';
import { usePlaybackStore } from '../stores/playback';
import { useSurfaceStore } from '../stores/surfaces';
import { isSameReading, replacingClick } from './click-settings';
import { useReadingStore } from './readings';

const nounOf = ({ inside }: Click) => (inside ? 'seed' : 'exclusion');

function until(holds: () => boolean): Promise<void> {
  return new Promise((resolve) => {
    if (holds()) resolve();
    else watch(holds, () => resolve(), { once: true });
  });
}

/** The active surface's seeds and exclusions, and the changes to them that a standing surface follows by itself. */
export const useClickStore = defineStore('clicks', () => {
  const [surfaces, playback, readings] = [useSurfaceStore(), usePlaybackStore(), useReadingStore()];
  const [document, frames, notices] = [useDocumentStore(), useFrameStore(), useNoticeStore()];
  const all = computed(() => clicksOf(surfaces.settings));
  /** The view in which the latest first seed was placed, which the thumbnails show. */
  const plane = shallowRef<Plane>('axial');

  /** The outline comes first, and a handle that is being dragged has to be let go. */
  async function outlined(): Promise<boolean> {
    await until(() => !readings.isAwaited && document.ongoingEdit === undefined);
    return readings.refusal === undefined;
  }

  function change(label: string, changes: Partial<SegmentSettings>): void {
    surfaces.changeSettings(label, changes);
    const run = surfaces.active?.run;
    if (!run || !playback.hintsChanged || surfaces.settings.seedsMm.length === 0) return;
    // No replay leads to a surface that an earlier method made, so there is no step to go on from.
    const goesOn =
      isSameReading((run.amendments.at(-1) ?? run).settings, surfaces.settings) && !frames.active?.earlierMethod;
    playback.followEdit(goesOn, outlined()).catch(notices.fail);
  }

  /** A click on a voxel that has one already takes that one's place, so that the two cannot contradict each other. */
  function add(click: Click, roughRadiusMm?: number): void {
    const grid = surfaces.scan?.summary.grid;
    const isElsewhere = ({ pointMm }: Click) =>
      !grid || distance(worldToVoxel(grid, pointMm), worldToVoxel(grid, click.pointMm)) >= 1;
    if (all.value.some((each) => !isElsewhere(each) && each.inside === click.inside)) return;
    const clicks = [...all.value.filter(isElsewhere), click];
    if (!clicks.some(({ inside }) => inside))
      return notices.inform('An exclusion corrects a region. Keep at least one seed inside the region.');
    const keepsFirst = surfaces.settings.seedsMm.length > 0 && clicks[0] === all.value[0];
    change(`Place ${nounOf(click)}`, { ...clickHints(clicks), ...(!keepsFirst && { roughRadiusMm }) });
  }

  function choose(number: number): void {
    change(`Choose reading ${number}`, { candidate: number === 1 ? undefined : number });
  }

  function chooseNext(): void {
    const next = readings.all.find(({ number }) => number > readings.candidate) ?? readings.all.at(0);
    if (next) choose(next.number);
  }

  return {
    all,
    plane,
    add,
    choose,
    chooseNext,
    move: (at: number, pointMm: Vec3) =>
      change(`Move ${nounOf(all.value[at])}`, replacingClick(all.value, at, { ...all.value[at], pointMm })),
    remove: (at: number) => change(`Delete ${nounOf(all.value[at])}`, replacingClick(all.value, at)),
    setRoughRadius: (roughRadiusMm?: number) =>
      change(`${roughRadiusMm ? 'Change' : 'Delete'} rough size`, { roughRadiusMm }),
  };
});
