import { defineStore } from 'pinia';
import { computed, onScopeDispose, shallowReactive, type ComputedRef } from 'vue';
import { PLANES, type Plane } from '../../src-core/host/protocol/project';
import type { SliceAddress } from '../../src-core/host/protocol/slices';
import type { Palette } from '../views/slice/slice-image';
import { indexThrough } from '../views/slice/slice-plane';
import { useViewStore } from './view';

/** A class for each pixel of a slice, and a translucent colour for each class but 0. */
export interface Tint {
  readonly classes: ArrayLike<number>;
  readonly palette: Palette;
}

/** A slice of a view, which may be oblique or of another scan than the one that a task works on. */
export type ViewSlice = Required<SliceAddress>;

export const useSliceOverlayStore = defineStore('slice-overlays', () => {
  const view = useViewStore();
  const overlays = shallowReactive(new Set<Record<Plane, ComputedRef<Tint | undefined>>>());

  function addressOf(name: Plane): ViewSlice | undefined {
    const plane = view.planes?.[name];
    return plane && { grid: plane.grid, axis: plane.axis, index: indexThrough(plane, view.cursorMm) };
  }
  const inSight = (name: Plane) =>
    !view.enlarged || view.enlarged === name || (view.enlarged === 'scene' && view.shows('planes'));

  return {
    overlays,
    addressInSight: (name: Plane) => (inSight(name) ? addressOf(name) : undefined),
    tintsOf: (name: Plane) => [...overlays].flatMap((overlay) => overlay[name].value ?? []),
  };
});

/**
 * Tints the slices, in their own views and in 3D, for as long as the calling scope lives. `follow` is called once for
 * each view, with a getter of its slice that is undefined while the view is hidden, and returns a getter of the tint.
 */
export function useSliceOverlay(
  follow: (slice: () => ViewSlice | undefined, name: Plane) => () => Tint | undefined,
): void {
  const store = useSliceOverlayStore();
  const [axial, coronal, sagittal] = PLANES.map((name) => computed(follow(() => store.addressInSight(name), name)));
  const overlay = { axial, coronal, sagittal };
  store.overlays.add(overlay);
  onScopeDispose(() => store.overlays.delete(overlay));
}
