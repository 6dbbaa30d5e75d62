import type { RoughRegion } from '../../src-core/host/protocol/clicks';
import { add, distance, scale, type Vec3 } from '../../src-core/volume/vec3';
import type { Pen } from '../figures/pen';
import { circle, ontoSlice } from '../figures/shapes';
import { useFigures } from '../figures/store';
import { formatNumber } from '../format';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { useClickStore } from './clicks';
import { cutRegion } from './cut-region';
import { useReadingStore } from './readings';

export const EXCLUSION_COLOUR = '#ff4d5e';
/** Lies under a line, which then shows on bright tissue too. */
export const RIM_COLOUR = '#000000a0';

/** Where a slice cuts the ball of a rough radius. */
export function drawRoughSize(pen: Pen, centreMm: Vec3, radiusMm: number, colour: string, { labelled = false } = {}) {
  const { projection } = pen;
  const squared = radiusMm ** 2 - projection.offsetMm(centreMm) ** 2;
  if (!pen.inSlice || squared <= 0) return;
  pen.line(circle(ontoSlice(centreMm, projection), projection.inward, Math.sqrt(squared)), colour, { widthPx: 0.75 });
  if (labelled && projection.holds(centreMm))
    pen.label(add(centreMm, scale(projection.right, radiusMm)), `⌀ ${formatNumber(2 * radiusMm, 2)} mm`, colour);
}

/** Shows the active surface's seeds, exclusions and rough size, and the outline of the reading that they have. */
export function useClickSketch(): void {
  const [surfaces, clicks, readings, scan] = [useSurfaceStore(), useClickStore(), useReadingStore(), useScanStore()];
  const cuts = new Map<string, { region: RoughRegion; plane: string; lines: Vec3[][] }>();

  function drawOutline(pen: Pen, region: RoughRegion, colour: string): void {
    const { view, right, down, inward, offsetMm } = pen.projection;
    const depthMm = -offsetMm([0, 0, 0]);
    const plane = String([...inward, depthMm].map((part) => part.toFixed(9)));
    let cut = cuts.get(view);
    if (cut?.region !== region || cut.plane !== plane)
      cuts.set(view, (cut = { region, plane, lines: cutRegion(region, { right, down, inward, depthMm }) }));
    for (const line of cut.lines) pen.line(line, RIM_COLOUR, { widthPx: 3.5 });
    for (const line of cut.lines) pen.line(line, colour, { dashed: true, widthPx: 2 });
  }

  function draw(pen: Pen): void {
    if (!surfaces.active?.visible) return;
    const { colour } = surfaces.active;
    const { seedsMm, roughRadiusMm } = surfaces.settings;
    if (pen.inSlice && readings.outlined) drawOutline(pen, readings.outlined, colour);
    // The rough size has done its work once the surface stands.
    if (pen.inSlice && roughRadiusMm && seedsMm.length > 0 && !surfaces.active.run) {
      drawRoughSize(pen, seedsMm[0], roughRadiusMm, colour);
      pen.handle({
        positionMm: add(seedsMm[0], scale(pen.projection.right, roughRadiusMm)),
        colour,
        shape: 'square',
        move: (to) => clicks.setRoughRadius(Math.max(distance(to, seedsMm[0]), scan.voxelMm)),
        remove: () => clicks.setRoughRadius(),
      });
    }
    for (const [at, { pointMm, inside }] of clicks.all.entries()) {
      pen.handle({
        positionMm: pointMm,
        ...(inside ? { colour } : { colour: EXCLUSION_COLOUR, shape: 'cross' }),
        move: (to) => clicks.move(at, to),
        remove: () => clicks.remove(at),
      });
    }
  }
  useFigures(() => [{ kind: 'sketch', draw }]);
}
