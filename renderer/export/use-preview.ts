import { computed } from 'vue';
import { colourByValue, DIVERGING } from '../figures/colours';
import { patchBorders } from '../figures/debugger-marks';
import type { Figure } from '../figures/figure';
import { useFigures, useStandIn } from '../figures/store';
import { useFrameStore } from '../stores/frames';
import { useLatest } from '../stores/latest';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { useExportStore } from './store';

/** Shows the active surface as it will be exported: with its patches, its deviation or zebra stripes. */
export function usePreview(): void {
  const [store, surfaces, frames] = [useExportStore(), useSurfaceStore(), useFrameStore()];
  const wanted = computed(() => surfaces.active?.visible && (store.shaping.toleranceMm || store.look === 'zebra'));
  const { answer } = useLatest(
    'exports.preview',
    () => (wanted.value && frames.resting ? { ...store.shaping, surface: frames.resting } : undefined),
    { label: 'Refitting', cancelOutdated: true, scan: () => useScanStore().shownId },
  );
  const colour = computed(() => surfaces.active?.colour);

  useStandIn(() => answer.value !== undefined);
  useFigures((): Figure[] => {
    if (!answer.value || !colour.value) return [];
    const { mesh, deviationsMm } = answer.value.value;
    const { toleranceMm = 0 } = answer.value.params;
    const surface = { kind: 'mesh', ...mesh, colour: colour.value } as const;
    if (store.look === 'zebra') return [{ ...surface, zebra: true }];
    if (store.look === 'patches' || !deviationsMm) return [surface, patchBorders(mesh, '#1b1e24')];
    const { vertexColours, legend } = colourByValue(
      'Deviation, mm',
      deviationsMm,
      [-toleranceMm, toleranceMm],
      DIVERGING,
    );
    return [
      { ...surface, vertexColours },
      { kind: 'sketch', draw: (pen) => pen.legend(legend) },
    ];
  });
}
