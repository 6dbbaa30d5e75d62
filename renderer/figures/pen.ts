import type { Vec3 } from '../../src-core/volume/vec3';
import { drawText, type ViewSize } from '../views/drawing';
import type { Projection, ScreenPoint } from '../views/projection';
import { toCss, type Legend } from './colours';

const GRAB_RADIUS_PX = 9;

export interface Handle {
  readonly positionMm: Vec3;
  readonly colour: string;
  readonly shape?: 'dot' | 'square' | 'ring' | 'grip' | 'cross';
  readonly label?: string;
  /** Makes it draggable within the plane of the view. */
  move?(toMm: Vec3): void;
  /** Makes the Delete key remove it while it is pointed at. */
  remove?(): void;
}

/** What a sketch draws with, in one view. It remembers the handles, for the pointer to find. */
export class Pen {
  /** The height of the legends drawn so far. The next one goes above them. */
  private legendsPx = 0;
  private readonly handles: Handle[] = [];

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly size: ViewSize,
    readonly projection: Projection,
  ) {}

  get inSlice(): boolean {
    return this.projection.view !== 'scene';
  }

  line(pointsMm: readonly Vec3[], colour: string, { dashed = false, filled = false, widthPx = 1.5 } = {}): void {
    const { context } = this;
    context.save();
    context.beginPath();
    for (const point of pointsMm) context.lineTo(...this.projection.toScreen(point));
    Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: widthPx, lineJoin: 'round' });
    context.setLineDash(dashed ? [5, 4] : []);
    context.stroke();
    context.globalAlpha = 0.2;
    if (filled) context.fill();
    context.restore();
  }

  /** Fills what any of the outlines encloses, with no darker patch where they overlap. */
  area(outlinesMm: readonly (readonly Vec3[])[], colour: string): void {
    const { context } = this;
    context.save();
    context.beginPath();
    for (const outline of outlinesMm) {
      context.moveTo(...this.projection.toScreen(outline[0]));
      for (const point of outline) context.lineTo(...this.projection.toScreen(point));
    }
    Object.assign(context, { fillStyle: colour, globalAlpha: 0.45 });
    context.fill();
    context.restore();
  }

  label(pointMm: Vec3, text: string, colour: string): void {
    const [x, y] = this.projection.toScreen(pointMm);
    drawText(this.context, text, [x + 9, y - 10], { colour, align: 'left', weight: 600 });
  }

  /** A slice shows only the handles that lie in it. */
  handle(handle: Handle): void {
    if (!this.projection.holds(handle.positionMm)) return;
    const { context } = this;
    const { shape = 'dot', colour, label, positionMm } = handle;
    const [x, y] = this.projection.toScreen(positionMm);
    context.beginPath();
    if (shape === 'square') context.rect(x - 3.5, y - 3.5, 7, 7);
    else if (shape === 'grip') context.arc(x, y, 3, 0, 2 * Math.PI);
    else context.arc(x, y, { ring: 8, cross: 6.5, dot: 4.5 }[shape], 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: colour, strokeStyle: shape === 'ring' ? colour : '#000', lineWidth: 1.5 });
    if (shape === 'grip') Object.assign(context, { fillStyle: '#000', strokeStyle: colour, lineWidth: 1 });
    if (shape !== 'ring') context.fill();
    context.stroke();
    if (shape === 'cross') {
      context.strokeStyle = '#fff';
      context.stroke(new Path2D(`M ${x - 2.75} ${y - 2.75} l 5.5 5.5 m 0 -5.5 l -5.5 5.5`));
    }
    if (label) this.label(positionMm, label, colour);
    if (handle.move || handle.remove) this.handles.push(handle);
  }

  /** The key to a colouring, at the lower right of the 3D view. */
  legend({ title, entries, continuous }: Legend): void {
    if (this.inSlice) return;
    const { context } = this;
    const rowPx = continuous ? 30 : 15;
    const [x, top] = [this.size.width - 18, this.size.height - 14 - this.legendsPx - rowPx * (entries.length - 1)];
    this.legendsPx += rowPx * (entries.length - 1) + 44;
    drawText(context, title, [x + 8, top - 18], { align: 'right', weight: 600 });
    const ramp = context.createLinearGradient(0, top, 0, top + rowPx * (entries.length - 1));
    entries.forEach(({ colour, text }, row) => {
      drawText(context, text, [x - 6, top + rowPx * row], { align: 'right' });
      ramp.addColorStop(row / Math.max(entries.length - 1, 1), (context.fillStyle = toCss(colour)));
      if (!continuous) context.fillRect(x, top + rowPx * row - 4, 8, 8);
    });
    context.fillStyle = ramp;
    if (continuous) context.fillRect(x, top, 8, rowPx * (entries.length - 1));
  }

  handleAt([x, y]: ScreenPoint): Handle | undefined {
    let [nearest, leastPx] = [undefined as Handle | undefined, GRAB_RADIUS_PX];
    for (const handle of this.handles) {
      const [handleX, handleY] = this.projection.toScreen(handle.positionMm);
      const awayPx = Math.hypot(handleX - x, handleY - y);
      if (awayPx <= leastPx) [nearest, leastPx] = [handle, awayPx];
    }
    return nearest;
  }
}
