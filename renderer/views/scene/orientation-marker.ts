import { dot } from '../../../src-core/volume/vec3';
import { drawText, type ViewSize } from '../drawing';
import { axisLetter, PLANE_COLOURS } from '../orientation';
import type { Projection } from '../projection';
import { unitAlong } from '../slice/slice-plane';

const ARM_PX = 24;
/** Each axis has the colour of the slice that it passes through. */
const AXIS_COLOURS = [PLANE_COLOURS.sagittal, PLANE_COLOURS.coronal, PLANE_COLOURS.axial];

/** The six directions, at the lower left of the 3D view. Those that point away are fainter. */
export function paintOrientationMarker(
  context: CanvasRenderingContext2D,
  size: ViewSize,
  projection: Projection,
  anatomical: boolean,
): void {
  const [x, y] = [ARM_PX + 16, size.height - ARM_PX - 16];
  const arms = [0, 1, 2]
    .flatMap((axis) => [0, 1].map((end) => ({ axis, end, direction: unitAlong(axis, 2 * end - 1) })))
    .sort((a, b) => dot(b.direction, projection.inward) - dot(a.direction, projection.inward));
  context.save();
  for (const { axis, end, direction } of arms) {
    const [dx, dy] = [ARM_PX * dot(direction, projection.right), ARM_PX * dot(direction, projection.down)];
    context.globalAlpha = dot(direction, projection.inward) > 0.3 ? 0.45 : 1;
    Object.assign(context, { strokeStyle: AXIS_COLOURS[axis], lineWidth: 1.5 });
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x + 0.72 * dx, y + 0.72 * dy);
    context.stroke();
    drawText(context, axisLetter(axis, end, anatomical), [x + 1.1 * dx, y + 1.1 * dy], {
      colour: AXIS_COLOURS[axis],
      weight: 700,
    });
  }
  context.restore();
}
