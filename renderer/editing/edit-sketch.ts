import type { Brush, Edit, Stroke } from '../../src-core/region/edits/types';
import { add, distance, dot, scale, subtract, type Vec3 } from '../../src-core/volume/vec3';
import type { Pen } from '../figures/pen';
import { circle } from '../figures/shapes';

const REMOVAL_COLOUR = '#ff5c5c';
const NEUTRAL_COLOUR = '#ffffff';
/** Circles this share of their radius apart blend into a smooth stroke. */
const CIRCLE_STEP = 0.2;

/** Where a view cuts a stroke. A disc shows only in its own slice, and in the 3D view. */
function drawStroke(pen: Pen, { pointsMm, radiusMm, disc }: Stroke & Pick<Brush, 'disc'>, colour: string): void {
  const { offsetMm, holds, inward } = pen.projection;
  if (disc && pen.inSlice && !(holds(pointsMm[0]) && Math.abs(dot(disc.normal, inward)) > 0.99)) return;
  const centres = pointsMm.flatMap((to, at) => {
    const from = pointsMm[Math.max(at - 1, 0)];
    const count = Math.max(Math.ceil(distance(from, to) / (CIRCLE_STEP * radiusMm)), 1);
    return Array.from({ length: count }, (_, step) => add(from, scale(subtract(to, from), (step + 1) / count)));
  });
  const sections = centres.filter((centre) => disc || Math.abs(offsetMm(centre)) < radiusMm);
  const radiusAt = (centre: Vec3) => (disc ? radiusMm : Math.sqrt(radiusMm ** 2 - offsetMm(centre) ** 2));
  pen.area(
    sections.map((centre) => circle(centre, disc?.normal ?? inward, radiusAt(centre))),
    colour,
  );
}

/** What an edit is about to do, for as long as the surface does not show it. */
export function drawEdit(pen: Pen, edit: Edit, surfaceColour: string): void {
  if (edit.kind === 'paint') drawStroke(pen, edit, surfaceColour);
  if (edit.kind === 'erase') drawStroke(pen, edit, REMOVAL_COLOUR);
  if (edit.kind === 'smooth' && edit.stroke) drawStroke(pen, edit.stroke, NEUTRAL_COLOUR);
  if (edit.kind !== 'cut') return;
  const isItsView = pen.inSlice
    ? !edit.eyeMm && Math.abs(dot(edit.direction, pen.projection.inward)) > 0.99
    : edit.eyeMm;
  const colour = edit.removes === 'inside' ? REMOVAL_COLOUR : surfaceColour;
  if (isItsView) pen.line([...edit.loopMm, edit.loopMm[0]], colour, { filled: true });
}

export function drawBrushRim(pen: Pen, centreMm: Vec3, radiusMm: number): void {
  pen.line(circle(centreMm, pen.projection.inward, radiusMm), NEUTRAL_COLOUR, { widthPx: 1 });
}
