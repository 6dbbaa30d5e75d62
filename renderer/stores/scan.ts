import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import { FIRST_SCAN, type ScanReference } from '../../src-core/host/protocol/project';
import type { ResultOf } from '../../src-core/host/protocol/requests';
import { voxelSizeOf } from '../../src-core/volume/affine';
import { scanExtent } from '../views/scan-extent';
import { slicePlanes } from '../views/slice/slice-plane';

export type ScanSummary = ResultOf<'scan.open'>;

export interface OpenScan {
  readonly id: string;
  readonly reference: ScanReference;
  readonly summary: ScanSummary;
}

/** What the window knows of the open scans, and in more detail of the one shown. Their voxels stay with the host. */
export const useScanStore = defineStore('scan', () => {
  /** The project's first scan comes first. */
  const all = shallowRef<readonly OpenScan[]>([]);
  const shownId = shallowRef(FIRST_SCAN);
  /** The scan in which a click looks for a region: the one shown, or the one laid over it. */
  const clickId = shallowRef(FIRST_SCAN);
  const byId = (id?: string) => all.value.find((each) => each.id === id);
  const current = computed(() => byId(shownId.value));
  const summary = computed(() => current.value?.summary);
  const grid = computed(() => summary.value?.grid);
  /** The views may have been turned away from these: see the view store's `planes`. */
  const ownPlanes = computed(() => grid.value && slicePlanes(grid.value));
  const extent = computed(() => grid.value && scanExtent(grid.value));
  const voxelMm = computed(() => (grid.value ? voxelSizeOf(grid.value.affine) : 1));
  return { all, shownId, clickId, byId, current, summary, grid, ownPlanes, extent, voxelMm };
});
