import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import { scanIdOf, type SurfaceEntry } from '../../src-core/host/protocol/project';
import type { InspectionOutput, InspectionParams } from '../../src-core/host/tasks/inspection';
import { request } from '../bridge/connection';
import { exportFile } from '../bridge/export-file';
import { useFrameStore } from '../stores/frames';
import { useJobStore } from '../stores/jobs';
import { useScanStore } from '../stores/scan';
import { refOf, useSurfaceStore } from '../stores/surfaces';

export const ANALYSES = ['Thickness', 'Pores', 'Gauges', 'Deviation'] as const;
type Asked = NonNullable<SurfaceEntry['inspection']>;

const fileOf = (output: InspectionOutput) =>
  output === 'report'
    ? { word: 'report', name: 'Report', ending: 'html' }
    : 'table' in output
      ? { word: output.table, name: 'Table', ending: 'csv' }
      : { word: output.map, name: 'Colour map', ending: 'ply' };

/** What is asked of the active surface. It is part of the document; the answers are measured anew when needed. */
export const useInspectionStore = defineStore('inspection', () => {
  const [surfaces, frames, scan] = [useSurfaceStore(), useFrameStore(), useScanStore()];
  const asked = computed((): Asked => surfaces.active?.inspection ?? {});
  const assumed = computed(() => scan.byId(scanIdOf(surfaces.active ?? {}))?.summary.spacingAssumed);

  function ask(label: string, changes: Asked): void {
    if (surfaces.active) surfaces.change(label, surfaces.active.id, { inspection: { ...asked.value, ...changes } });
  }

  /** The parameters for one analysis, or for all. Undefined while the timeline moves, or where that is not asked for. */
  function paramsFor(only?: keyof Asked): InspectionParams | undefined {
    if (!frames.resting || (only && !asked.value[only])) return undefined;
    const wanted: Asked = only ? { [only]: asked.value[only] } : asked.value;
    const source = wanted.deviation?.nominal;
    const other = source && 'surface' in source ? surfaces.all.find(({ id }) => id === source.surface) : undefined;
    return { surface: frames.resting, request: wanted, nominalSurface: other && refOf(other) };
  }

  async function save(output: InspectionOutput, only?: keyof Asked): Promise<void> {
    const [params, name] = [paramsFor(only), surfaces.active?.name];
    if (!params || name === undefined) return;
    const file = fileOf(output);
    await exportFile(`${name} ${file.word}.${file.ending}`, { name: file.name, extensions: [file.ending] }, (path) =>
      useJobStore().run('Exporting', (options) =>
        request('inspection.write', { ...params, name, output, path }, options),
      ),
    );
  }

  return {
    analysis: shallowRef<(typeof ANALYSES)[number]>('Thickness'),
    asked,
    unit: (power = '') => `mm${power}${assumed.value ? ' (assumed)' : ''}`,
    ask,
    paramsFor,
    save,
  };
});
