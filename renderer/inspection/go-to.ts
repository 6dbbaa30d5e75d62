import { PLANES } from '../../src-core/host/protocol/project';
import type { Vec3 } from '../../src-core/volume/vec3';
import { useScanStore } from '../stores/scan';
import { useViewStore } from '../stores/view';
import { zoomShowing } from '../views/slice/slice-plane';

/** Enough of the surroundings to tell where in the part one is. */
const SURROUNDING_VOXELS = 20;

/** Brings a feature of this size to the middle of the slices. The 3D view keeps showing the whole part. */
export function goTo(centreMm: Vec3, sizeMm = 0): void {
  const view = useViewStore();
  const radiusMm = sizeMm + SURROUNDING_VOXELS * useScanStore().voxelMm;
  view.moveCursor(centreMm);
  for (const name of PLANES)
    if (view.planes) view.setZoom(name, zoomShowing(view.planes[name], { centreMm, radiusMm }));
}
