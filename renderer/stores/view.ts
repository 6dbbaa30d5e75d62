import { defineStore } from 'pinia';
import { shallowReactive, toRefs } from 'vue';
import type { Plane, SliceZoom, Switch, View } from '../../src-core/host/protocol/project';
import { add, distance, type Vec3 } from '../../src-core/volume/vec3';
import { voxelToWorld, worldToVoxel } from '../../src-core/volume/volume';
import type { Extent } from '../views/scan-extent';
import { framing, OBLIQUE_CAMERA } from '../views/scene/camera';
import { zoomShowing } from '../views/slice/slice-plane';
import { useScanStore } from './scan';

const WHOLE: SliceZoom = { zoom: 1, panMm: [0, 0] };
const FITTED = { axial: WHOLE, coronal: WHOLE, sagittal: WHOLE };

const BLANK: View = {
  cursorMm: [0, 0, 0],
  window: { level: 0, width: 1 },
  layer: 'scan',
  zooms: FITTED,
  camera: OBLIQUE_CAMERA,
  shown: ['crosshair', 'planes'],
  clip: undefined,
  threshold: undefined,
  colouring: undefined,
  enlarged: undefined,
  activeSurface: undefined,
};

/** How the work is looked at. It is saved with the project, and is no part of undo. */
export const useViewStore = defineStore('view', () => {
  const scan = useScanStore();
  const state = shallowReactive<{ -readonly [Key in keyof Required<View>]: View[Key] }>({
    ...(BLANK as Required<View>),
  });

  function moveCursorToVoxel(voxel: Vec3): void {
    const { grid } = scan;
    if (!grid) return;
    const [i, j, k] = voxel.map((index, axis) => Math.min(Math.max(Math.round(index), 0), grid.size[axis] - 1));
    state.cursorMm = voxelToWorld(grid, [i, j, k]);
  }

  /** The crosshair always rests on the centre of a voxel. */
  function moveCursor(pointMm: Vec3): void {
    if (scan.grid) moveCursorToVoxel(worldToVoxel(scan.grid, pointMm));
  }

  function stepCursor(byVoxels: Vec3): void {
    if (scan.grid) moveCursorToVoxel(add(worldToVoxel(scan.grid, state.cursorMm), byVoxels));
  }

  function resetWindow(): void {
    const { low = 0, high = 1 } = scan.summary?.histogram ?? {};
    state.window = { level: (low + high) / 2, width: high - low };
  }

  function fit(): void {
    state.zooms = FITTED;
    if (scan.extent) state.camera = framing(state.camera, scan.extent);
  }

  /** Brings a part of the scan close in every view. */
  function closeIn(extent: Extent): void {
    const { planes } = scan;
    if (!planes) return;
    if (distance(state.cursorMm, extent.centreMm) > extent.radiusMm) moveCursor(extent.centreMm);
    const zoomOf = (plane: Plane) => zoomShowing(planes[plane], extent);
    state.zooms = { axial: zoomOf('axial'), coronal: zoomOf('coronal'), sagittal: zoomOf('sagittal') };
    state.camera = framing(state.camera, extent);
  }

  /** Without a saved view, shows the whole scan from its middle. */
  function restore(saved?: View): void {
    Object.assign(state, BLANK, saved);
    if (saved || !scan.extent) return;
    moveCursor(scan.extent.centreMm);
    resetWindow();
    fit();
  }

  function show(name: Switch, on: boolean): void {
    state.shown = [...state.shown.filter((each) => each !== name), ...(on ? [name] : [])];
  }

  return {
    ...toRefs(state),
    snapshot: (): View => ({ ...state }),
    restore,
    fit,
    closeIn,
    resetWindow,
    moveCursor,
    stepCursor,
    show,
    toggle: (name: Switch) => show(name, !state.shown.includes(name)),
    shows: (name: Switch) => state.shown.includes(name),
    setZoom: (plane: Plane, zoom: SliceZoom) => void (state.zooms = { ...state.zooms, [plane]: zoom }),
    toggleEnlarged: (which: Plane | 'scene') => void (state.enlarged = state.enlarged === which ? undefined : which),
  };
});
