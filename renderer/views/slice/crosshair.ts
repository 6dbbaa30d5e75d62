import { PLANES, type Plane } from '../../../src-core/host/protocol/project';
import { add, scale, subtract } from '../../../src-core/volume/vec3';
import type { Pen } from '../../figures/pen';
import { usePointerStore } from '../../pointer/pointer-tool';
import { useViewStore } from '../../stores/view';
import type { ViewSize } from '../drawing';
import { PLANE_COLOURS } from '../orientation';
import { crossingOf, turnBetween } from './oblique';
import { slabThicknessMm, type SliceProjection } from './slice-plane';

/** The crosshair leaves the voxel that it marks in sight. */
const GAP_PX = 9;
/** How far the grips lie from the crosshair, as a share of the view's shorter side. */
const GRIP_SHARE = 0.4;

/** Each line has the colour of the view whose slice it marks, grips that turn it, and the faces of that view's slab. */
export function drawCrosshair(pen: Pen, name: Plane, size: ViewSize, { pixelsPerMm }: SliceProjection): void {
  const view = useViewStore();
  const { planes, cursorMm, slab } = view;
  if (!planes) return;
  const farPx = 100 * (size.width + size.height);
  for (const other of PLANES.filter((each) => each !== name)) {
    const line = crossingOf(planes[name], planes[other]);
    const at = (pixels: number, fromMm = cursorMm) => add(fromMm, scale(line, pixels / pixelsPerMm));
    const colour = PLANE_COLOURS[other];
    for (const side of [-1, 1]) {
      pen.line([at(side * GAP_PX), at(side * farPx)], `${colour}8c`, { widthPx: 1 });
      if (slab) {
        const faceMm = add(cursorMm, scale(planes[other].inward, (side * slabThicknessMm(planes[other], slab)) / 2));
        pen.line([at(-farPx / 50, faceMm), at(farPx / 50, faceMm)], `${colour}66`, { widthPx: 1, dashed: true });
      }
      if (usePointerStore().tool) continue;
      pen.handle({
        positionMm: at(side * GRIP_SHARE * Math.min(size.width, size.height)),
        colour,
        shape: 'grip',
        move(toMm) {
          const now = view.planes ?? planes;
          view.turn(name, turnBetween(crossingOf(now[name], now[other]), subtract(toMm, cursorMm), now[name]));
        },
      });
    }
  }
}
