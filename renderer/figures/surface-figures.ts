import { computed } from 'vue';
import type { Frame } from '../../src-core/host/protocol/evolution';
import { useFrameStore } from '../stores/frames';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import { colourByQuantity, controlNet, patchBorders, samplePoints } from './debugger-marks';
import type { Figure, MeshFigure } from './figure';
import { forceFigures } from './force-figures';
import { useFigures, useFigureStore } from './store';

const SEE_THROUGH_OPACITY = 0.35;

/** Shows every visible surface, and the debugger's marks on the active one. */
export function useSurfaceFigures(): void {
  const [surfaces, frames, scan, figures] = [useSurfaceStore(), useFrameStore(), useScanStore(), useFigureStore()];

  const activeId = computed(() =>
    surfaces.active?.visible && !figures.activeReplaced ? surfaces.active.id : undefined,
  );
  const activeAnswer = computed(() => frames.answerOf(activeId.value));
  const colouring = computed(() => {
    const [quantity, values] = [activeAnswer.value?.params.options.quantity, activeAnswer.value?.value.frame.values];
    return quantity && values && colourByQuantity(quantity, values, scan.voxelMm);
  });

  const arrows = computed(() => {
    const acting = frames.marks.forces ? activeAnswer.value?.value.frame.arrows : undefined;
    return acting && forceFigures(acting, scan.voxelMm);
  });

  const opacity = computed(() => (useViewStore().shows('seeThrough') ? SEE_THROUGH_OPACITY : 1));

  // Any edit replaces the list of surfaces; a mesh goes to the graphics card again only if it looks different.
  const meshes = new WeakMap<Frame, MeshFigure>();
  useFigures(() =>
    surfaces.all.flatMap(({ id, visible, colour }) => {
      const isActive = id === surfaces.active?.id;
      const frame = frames.answerOf(id)?.value.frame;
      if (!frame || !visible || (isActive && figures.activeReplaced)) return [];
      const vertexColours = isActive ? colouring.value?.vertexColours : undefined;
      let figure = meshes.get(frame);
      if (figure?.colour !== colour || figure.vertexColours !== vertexColours || figure.opacity !== opacity.value) {
        meshes.set(
          frame,
          (figure = { kind: 'mesh', ...frame.mesh, surfaceId: id, colour, vertexColours, opacity: opacity.value }),
        );
      }
      return [figure];
    }),
  );

  useFigures((): Figure[] => {
    const frame = activeAnswer.value?.value.frame;
    if (!frame) return [];
    const { borders, samples } = frames.marks;
    return [
      ...(borders ? [patchBorders(frame.mesh, '#1b1e24')] : []),
      ...(frame.netMm ? controlNet(frame.netMm, '#7fe0d2') : []),
      ...(frame.samples && samples ? [samplePoints(frame.samples)] : []),
      ...(arrows.value?.lines ?? []),
    ];
  });

  useFigures(() => [
    {
      kind: 'sketch',
      draw(pen) {
        if (colouring.value) pen.legend(colouring.value.legend);
        if (arrows.value) pen.legend(arrows.value.legend);
        const { frame, history } = activeAnswer.value?.value ?? {};
        if (!frame || !history) return;
        for (const { step, events } of history.steps.slice(0, frame.step + 1)) {
          for (const { kind, positionMm } of events) {
            if (kind !== 'leak' || !positionMm) continue;
            pen.handle({ positionMm, shape: 'ring', colour: '#ffffff', label: `Leak? Step ${step}` });
          }
        }
      },
    },
  ]);
}
