import { watch } from 'vue';
import type { Camera } from '../../../src-core/host/protocol/project';
import { useFrameStore } from '../../stores/frames';
import { useScanStore } from '../../stores/scan';
import { useSurfaceStore } from '../../stores/surfaces';
import { useViewStore } from '../../stores/view';
import { extentOf } from '../scan-extent';
import { framing } from './camera';

/** A new balloon is shown in a ball of this many voxels' radius, so that it has room to be seen growing. */
const FIRST_RADIUS_VOXELS = 20;

/** Keeps a growing surface in the 3D view, until the user pans or zooms. */
export function useFollowingCamera(): { frameSurfaces(): void } {
  const [view, frames, surfaces, scan] = [useViewStore(), useFrameStore(), useSurfaceStore(), useScanStore()];
  let placed: Camera | undefined;

  function frameSurfaces(leastRadiusMm = 0): void {
    const shown = surfaces.all.flatMap(({ id, visible }) => (visible ? (frames.answerOf(id)?.value.frame ?? []) : []));
    const extent = shown.length > 0 ? extentOf(shown.map(({ mesh }) => mesh.positionsMm)) : scan.extent;
    if (extent)
      view.camera = placed = framing(view.camera, {
        ...extent,
        radiusMm: Math.max(extent.radiusMm, leastRadiusMm),
      });
  }

  let farthestStep = Infinity;
  watch(
    () => surfaces.active?.run?.settings,
    () => {
      if (surfaces.active?.run?.step !== 0) return;
      farthestStep = -1;
      placed = view.camera;
      // The planes meet at the seed, and would hide most of the surface.
      if (surfaces.all.filter(({ run }) => run).length === 1) view.show('planes', false);
    },
  );
  watch(
    () => frames.active?.frame.step,
    (step) => {
      const untouched = view.camera.targetMm === placed?.targetMm && view.camera.distanceMm === placed.distanceMm;
      if (step === undefined || step !== surfaces.active?.run?.step || step <= farthestStep || !untouched) return;
      farthestStep = step;
      frameSurfaces(Math.min(FIRST_RADIUS_VOXELS * scan.voxelMm, (scan.extent?.radiusMm ?? Infinity) / 2));
    },
  );
  return { frameSurfaces: () => frameSurfaces() };
}
