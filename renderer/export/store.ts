import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import * as z from 'zod/mini';
import type { Space } from '../../src-core/formats/export/parts';
import { useFrameStore } from '../stores/frames';
import { refOf, useSurfaceStore } from '../stores/surfaces';
import { useToolState } from '../stores/tool-state';
import { FORMATS } from './formats';

const distance = z.optional(z.number().check(z.positive()));
const shapingSchema = z.object({ toleranceMm: distance, chordMm: distance });

export type Look = 'patches' | 'deviation' | 'zebra';

/** What is exported and how. The tolerance and the chord shape the result, so the project keeps them. */
export const useExportStore = defineStore('export', () => {
  const [surfaces, frames] = [useSurfaceStore(), useFrameStore()];
  const saved = useToolState('export', shapingSchema);
  const shaping = computed(() => saved.state.value ?? {});
  const formatName = shallowRef(FORMATS[0].name);
  const parts = computed(() =>
    surfaces.all.flatMap((entry) => {
      const surface = entry.visible ? refOf(entry) : undefined;
      return surface ? [{ surface, name: entry.name, colour: entry.colour, label: entry.label }] : [];
    }),
  );
  const moving = computed(() => surfaces.active?.run !== undefined && !frames.resting);

  return {
    shaping,
    formatName,
    format: computed(() => FORMATS.find(({ name }) => name === formatName.value) ?? FORMATS[0]),
    space: shallowRef<Space>('lps'),
    fileForEach: shallowRef(false),
    look: shallowRef<Look>('patches'),
    /** Undefined while there is nothing to export, or the timeline moves. */
    selection: computed(() =>
      parts.value.length > 0 && !moving.value ? { ...shaping.value, parts: parts.value } : undefined,
    ),
    setTolerance: (mm?: number) =>
      saved.set('Change the tolerance', { ...shaping.value, toleranceMm: mm || undefined }),
    setChord: (mm?: number) => saved.set('Change the mesh accuracy', { ...shaping.value, chordMm: mm || undefined }),
  };
});
