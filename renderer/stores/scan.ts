import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import type { ScanReference } from '../../src-core/host/protocol/project';
import type { ResultOf } from '../../src-core/host/protocol/requests';
import { voxelSizeOf } from '../../src-core/volume/affine';
import { scanExtent } from '../views/scan-extent';
import { slicePlanes } from '../views/slice/slice-plane';

export type ScanSummary = ResultOf<'scan.open'>;

/** What the window knows of the open scan. Its voxels stay with the host. */
export const useScanStore = defineStore('scan', () => {
  const current = shallowRef<{ readonly reference: ScanReference; readonly summary: ScanSummary }>();
  const summary = computed(() => current.value?.summary);
  const grid = computed(() => summary.value?.grid);
  const planes = computed(() => grid.value && slicePlanes(grid.value));
  const extent = computed(() => grid.value && scanExtent(grid.value));
  const voxelMm = computed(() => (grid.value ? voxelSizeOf(grid.value.affine) : 1));
  return { current, summary, grid, planes, extent, voxelMm };
});
