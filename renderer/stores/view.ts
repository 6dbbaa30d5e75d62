import { defineStore } from 'pinia';
import { computed, shallowReactive, toRefs } from 'vue';
import { FIRST_SCAN, PLANES } from '../../src-core/host/protocol/project';
import type { Plane, SliceZoom, Switch, View } from '../../src-core/host/protocol/project';
import { add, distance, type Vec3 } from '../../src-core/volume/vec3';
import { voxelToWorld, worldToVoxel } from '../../src-core/volume/volume';
import { hasAnatomy } from '../contrast/scan-kind';
import { solidFrom, transferPresets, type TransferFunction } from '../contrast/transfer-function';
import { firstWindow } from '../contrast/window-presets';
import type { Extent } from '../views/scan-extent';
import { framing, OBLIQUE_CAMERA } from '../views/scene/camera';
import { alignedAxes, obliquePlane, turnedAxes } from '../views/slice/oblique';
import { zoomKeeping, zoomShowing, type SlicePlane } from '../views/slice/slice-plane';
import { useScanStore } from './scan';

const WHOLE: SliceZoom = { zoom: 1, panMm: [0, 0] };
const FITTED = { axial: WHOLE, coronal: WHOLE, sagittal: WHOLE };

const FIRST_OVERLAY_OPACITY = 0.6;

/** The scan store keeps which scan is shown. */
type State = Omit<View, 'shownScan'>;

const BLANK: State = {
  cursorMm: [0, 0, 0],
  window: { level: 0, width: 1 },
  overlay: undefined,
  turned: undefined,
  slab: undefined,
  anatomical: undefined,
  layer: 'scan',
  zooms: FITTED,
  camera: OBLIQUE_CAMERA,
  shown: ['crosshair', 'planes'],
  clip: undefined,
  transfer: undefined,
  threshold: undefined,
  colouring: undefined,
  enlarged: undefined,
  activeSurface: undefined,
};

/** How the work is looked at. It is saved with the project, and is no part of undo. */
export const useViewStore = defineStore('view', () => {
  const scan = useScanStore();
  const state = shallowReactive<{ -readonly [Key in keyof Required<State>]: State[Key] }>({
    ...(BLANK as Required<State>),
  });

  /** The contrast that each scan had when another took its place. */
  const looks = new WeakMap<object, Pick<View, 'window' | 'transfer'>>();

  const [axial, coronal, sagittal] = PLANES.map((name) => {
    const axes = computed(() => state.turned?.[name]);
    return computed(
      () => scan.ownPlanes && (axes.value ? obliquePlane(scan.ownPlanes[name], axes.value) : scan.ownPlanes[name]),
    );
  });
  /** The planes of the three slice views. */
  const planes = computed(
    () =>
      axial.value &&
      coronal.value &&
      sagittal.value && { axial: axial.value, coronal: coronal.value, sagittal: sagittal.value },
  );

  const transferFunction = computed((): TransferFunction => {
    if (state.transfer || !scan.summary) return state.transfer ?? [];
    return state.threshold === undefined
      ? Object.values(transferPresets(scan.summary))[0]
      : solidFrom(state.threshold, scan.summary);
  });

  /** The crosshair stays in the scan, and rests on the centre of a voxel unless the slices are oblique. */
  function moveCursor(pointMm: Vec3): void {
    const { grid } = scan;
    if (!grid) return;
    const [i, j, k] = worldToVoxel(grid, pointMm).map((index, axis) =>
      Math.min(Math.max(state.turned ? index : Math.round(index), 0), grid.size[axis] - 1),
    );
    state.cursorMm = voxelToWorld(grid, [i, j, k]);
  }

  function stepCursor({ grid }: SlicePlane, byVoxels: Vec3): void {
    moveCursor(voxelToWorld(grid, add(worldToVoxel(grid, state.cursorMm), byVoxels)));
  }

  /** Changes the planes, and leaves the crosshair where it is on the screen, at the same magnification. */
  function keepingPlace(change: () => void): void {
    const former = planes.value;
    change();
    const now = planes.value;
    if (!former || !now) return;
    const kept = (name: Plane) => zoomKeeping(former[name], now[name], state.zooms[name], state.cursorMm);
    state.zooms = { axial: kept('axial'), coronal: kept('coronal'), sagittal: kept('sagittal') };
  }

  /** Turns the crosshair clockwise in one view. */
  function turn(within: Plane, radians: number): void {
    keepingPlace(
      () => (state.turned = planes.value && { ...state.turned, ...turnedAxes(planes.value, within, radians) }),
    );
  }

  /** Turns the slices so that the nearest of them lies square to a direction, and moves the crosshair to a point. */
  function alignTo(direction: Vec3, pointMm: Vec3): void {
    keepingPlace(() => (state.turned = scan.ownPlanes && alignedAxes(scan.ownPlanes, direction)));
    moveCursor(pointMm);
  }

  function straighten(): void {
    keepingPlace(() => (state.turned = undefined));
    if (PLANES.every((name) => state.zooms[name].zoom === 1)) state.zooms = FITTED;
    moveCursor(state.cursorMm);
  }

  function resetWindow(): void {
    if (scan.summary) state.window = firstWindow(scan.summary);
  }

  /** Shows another of the open scans at the same place. `open` puts it among them, if it is new. */
  function changeScan(id: string, open?: () => void): void {
    const wasFitted = state.zooms === FITTED && !state.turned;
    if (scan.summary) looks.set(scan.summary, { window: state.window, transfer: transferFunction.value });
    keepingPlace(() => {
      open?.();
      scan.shownId = scan.clickId = id;
    });
    if (!scan.summary) return;
    if (state.overlay?.scan === id) state.overlay = undefined;
    const { window = firstWindow(scan.summary), transfer } = looks.get(scan.summary) ?? {};
    Object.assign(state, { window, transfer, threshold: undefined }, wasFitted && { zooms: FITTED });
    moveCursor(state.cursorMm);
  }

  /** Lays one of the open scans over the one shown, or none. */
  function layOver(id: string | undefined): void {
    const second = scan.byId(id);
    const { colourMap = 'hot', opacity = FIRST_OVERLAY_OPACITY } = state.overlay ?? {};
    state.overlay = second && { scan: second.id, window: firstWindow(second.summary), colourMap, opacity };
    if (scan.clickId !== id) scan.clickId = scan.shownId;
  }

  function fit(): void {
    state.zooms = FITTED;
    if (scan.extent) state.camera = framing(state.camera, scan.extent);
  }

  /** Brings a part of the scan close in every view. */
  function closeIn(extent: Extent): void {
    const shown = planes.value;
    if (!shown) return;
    if (distance(state.cursorMm, extent.centreMm) > extent.radiusMm) moveCursor(extent.centreMm);
    const zoomOf = (plane: Plane) => zoomShowing(shown[plane], extent);
    state.zooms = { axial: zoomOf('axial'), coronal: zoomOf('coronal'), sagittal: zoomOf('sagittal') };
    state.camera = framing(state.camera, extent);
  }

  /** Without a saved crosshair, shows the whole scan from its middle. */
  function restore({ shownScan, ...saved }: Partial<View> = {}): void {
    scan.shownId = scan.clickId = scan.byId(shownScan)?.id ?? FIRST_SCAN;
    Object.assign(state, BLANK, saved);
    if (!scan.byId(state.overlay?.scan)) state.overlay = undefined;
    if (saved.cursorMm || !scan.extent) return;
    moveCursor(scan.extent.centreMm);
    resetWindow();
    fit();
  }

  function show(name: Switch, on: boolean): void {
    state.shown = [...state.shown.filter((each) => each !== name), ...(on ? [name] : [])];
  }

  return {
    ...toRefs(state),
    planes,
    transferFunction,
    /** Directions are a patient's, and not X, Y and Z. */
    isAnatomical: computed(() => state.anatomical ?? scan.all.some(({ summary }) => hasAnatomy(summary))),
    snapshot: (): View => ({ ...state, shownScan: scan.shownId === FIRST_SCAN ? undefined : scan.shownId }),
    turn,
    alignTo,
    straighten,
    changeScan,
    layOver,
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
