import { computed } from 'vue';
import { overlayPalette } from '../../contrast/colour-maps';
import { useLatest } from '../../stores/latest';
import { useSliceOverlay } from '../../stores/slice-overlays';
import { useViewStore } from '../../stores/view';

/** Lays the second scan over the slices, resampled at their pixels. */
export function useSecondScan(): void {
  const view = useViewStore();
  const palette = computed(() => view.overlay && overlayPalette(view.overlay.colourMap, view.overlay.opacity));

  useSliceOverlay((slice) => {
    const { answer } = useLatest(
      'viewer.slice',
      () => {
        const address = view.overlay && slice();
        return address && { ...address, slab: view.slab };
      },
      { label: 'Computing the slice', scan: () => view.overlay?.scan },
    );
    return () => {
      if (!answer.value || !view.overlay || !palette.value) return undefined;
      const { stored, slope, intercept } = answer.value.value;
      const { level, width } = view.overlay.window;
      const classes = new Uint8Array(stored.length);
      // NaN, beyond the second scan, becomes class 0.
      for (let at = 0; at < stored.length; at++) {
        classes[at] = Math.min(Math.max(128.5 + (254 * (slope * stored[at] + intercept - level)) / width, 1), 255);
      }
      return { classes, palette: palette.value };
    };
  });
}
