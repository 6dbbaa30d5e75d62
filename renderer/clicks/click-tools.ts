import { shallowRef, watch } from 'vue';
import { distance, type Vec3 } from '../../src-core/volume/vec3';
import { request } from '../bridge/connection';
import { useFigures } from '../figures/store';
import { usePointerStore, type Hit, type PointerTool } from '../pointer/pointer-tool';
import { useNoticeStore } from '../stores/notices';
import { useScanStore } from '../stores/scan';
import { SURFACE_COLOURS, useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import { useWorkspaceStore } from '../stores/workspace';
import { drawRoughSize } from './click-sketch';
import { useClickStore } from './clicks';

/** A hand that slips while it clicks must not declare the region tiny, so a shorter drag is a click. */
const LEAST_DRAG_PX = 10;

const pointOf = (hit: Hit) => hit.seenMm ?? hit.positionMm;

function draggedRadiusMm({ positionMm: rim }: Hit, { positionMm: centre, projection }: Hit): number | undefined {
  const [[x0, y0], [x1, y1]] = [centre, rim].map(projection.toScreen);
  return Math.hypot(x1 - x0, y1 - y0) < LEAST_DRAG_PX ? undefined : distance(centre, rim);
}

/** The tools that say "this too" and "not this". They stay in hand, and Alt makes each the other. */
export function useClickTools(): { seed: PointerTool; exclude: PointerTool } {
  const [clicks, surfaces, scan, pointer] = [useClickStore(), useSurfaceStore(), useScanStore(), usePointerStore()];
  const beginsRegion = () => surfaces.settings.seedsMm.length === 0 || surfaces.clickBeginsAnother;
  const dragged = shallowRef<{ centreMm: Vec3; radiusMm?: number }>();
  useFigures(() => [
    {
      kind: 'sketch',
      draw(pen) {
        if (!dragged.value?.radiusMm) return;
        const colour = surfaces.active?.colour ?? SURFACE_COLOURS[0];
        drawRoughSize(pen, dragged.value.centreMm, dragged.value.radiusMm, colour, { labelled: true });
        pen.handle({ positionMm: dragged.value.centreMm, colour });
      },
    },
  ]);

  function place(hit: Hit, inside: boolean, roughRadiusMm?: number): void {
    const { inform } = useNoticeStore();
    if (hit.outside) return inform('That point lies outside the scan. Click within it.');
    if (beginsRegion()) {
      if (!inside) return inform('An exclusion corrects a region. Place a seed inside the region first.');
      if (hit.projection.view !== 'scene') clicks.plane = hit.projection.view;
    }
    surfaces.prepareClick();
    clicks.add({ pointMm: pointOf(hit), inside }, roughRadiusMm);
    useViewStore().moveCursor(pointOf(hit));
    useWorkspaceStore().panel = 'surface';
  }

  const seed: PointerTool = {
    id: 'seed',
    get hint() {
      return beginsRegion()
        ? 'Click inside the region, or drag from its middle to its edge to give its rough size.'
        : 'Click what is missing, and Alt-click what does not belong. Esc puts the tool down.';
    },
    click: (hit, { altKey } = {}) => place(hit, !altKey),
    // Later drags move the crosshair and the handles, and in the 3D view every drag turns it.
    dragsFrom: ({ projection, outside }) => beginsRegion() && projection.view !== 'scene' && !outside,
    drag: (hit, start) => void (dragged.value = { centreMm: start.positionMm, radiusMm: draggedRadiusMm(hit, start) }),
    release(hit, start) {
      dragged.value = undefined;
      place(start, true, draggedRadiusMm(hit, start));
    },
    leave: () => void (dragged.value = undefined),
  };

  const exclude: PointerTool = {
    id: 'exclude',
    hint: 'Click what does not belong to the region. Esc puts the tool down.',
    click: (hit, { altKey = false } = {}) => place(hit, altKey),
  };

  // In the other panels a click is meant for something else, and must not change the region.
  watch(
    () => useWorkspaceStore().panel,
    (panel) => {
      const isInHand = pointer.tool === seed || pointer.tool === exclude;
      if (isInHand && panel !== 'surface' && !beginsRegion()) pointer.tool = undefined;
    },
  );
  watch([() => pointer.tool === seed, () => scan.byId(scan.clickId)?.summary], ([isInHand, summary]) => {
    // Whatever goes wrong here would go wrong at the click too, which reports it.
    if (isInHand && summary) request('readings.warmUp', {}, { scan: scan.clickId }).catch(() => {});
  });
  return { seed, exclude };
}
