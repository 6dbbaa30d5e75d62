import { computed, inject, provide, type ComputedRef, type InjectionKey } from 'vue';
import type { ResultOf } from '../../src-core/host/protocol/requests';
import type { ColouredMap } from '../../src-core/pipeline/inspection/maps';
import type { MeshFigure } from '../figures/figure';
import { useFigures, useStandIn } from '../figures/store';
import { useFrameStore } from '../stores/frames';
import { useLatest } from '../stores/latest';
import { useInspectionStore } from './store';

const PART_MESH: InjectionKey<ComputedRef<ResultOf<'inspection.mesh'> | undefined>> = Symbol('part mesh');

/** Fetches the inspected mesh once for all the analyses below the calling component. */
export function providePartMesh(): void {
  const [frames, inspection] = [useFrameStore(), useInspectionStore()];
  const { answer } = useLatest(
    'inspection.mesh',
    () => (frames.resting && Object.values(inspection.asked).some(Boolean) ? { surface: frames.resting } : undefined),
    { label: 'Preparing the surface', cancelOutdated: true },
  );
  provide(PART_MESH, computed(() => answer.value?.value)); // prettier-ignore
}

/** Shows the inspected mesh in the active surface's place, for as long as there is a look for it. */
export function usePartFigure(look: () => Pick<MeshFigure, 'vertexColours' | 'opacity'> | undefined): void {
  const mesh = inject(PART_MESH)!;
  const figure = computed((): MeshFigure | undefined => {
    const [wanted, part] = [look(), mesh.value];
    // The colours of a surface that has just changed may outlast its mesh for a moment.
    if (!wanted || !part || (wanted.vertexColours ?? part.positionsMm).length !== part.positionsMm.length)
      return undefined;
    return {
      kind: 'mesh',
      ...part,
      colour: '#c9cdd4',
      sliceStyle: wanted.vertexColours ? 'coloured' : 'line',
      ...wanted,
    };
  });
  useStandIn(() => figure.value !== undefined);
  useFigures(() => (figure.value ? [figure.value] : []));
}

export function useMapFigure(map: () => ColouredMap | undefined): void {
  usePartFigure(() => map() && { vertexColours: map()!.vertexColours });
  useFigures(() => {
    const shown = map();
    const legend = shown && { title: shown.title, entries: shown.stops.toReversed(), continuous: true };
    return legend ? [{ kind: 'sketch', draw: (pen) => pen.legend(legend) }] : [];
  });
}
