import { pointAt } from '../../../src-core/volume/vec3';
import { toCss } from '../../figures/colours';
import type { Figure, LinesFigure, MeshFigure, PointsFigure } from '../../figures/figure';
import { formatNumber } from '../../format';
import type { ViewSlice } from '../../stores/slice-overlays';
import { drawText, type ViewSize } from '../drawing';
import { sideLetters } from '../orientation';
import { cutMesh, pathsByColour, pathsOf } from './outline';
import { sliceCorners, type SlicePlane, type SliceProjection } from './slice-plane';

const FILL_OPACITY = 0.22;
const MAP_LINE_PX = 4;
const LONGEST_SCALE_BAR_PX = 90;

type Context = CanvasRenderingContext2D;

/** Draws one slice view. It keeps the slice's picture and its outlines until they change. */
export class SlicePainter {
  private readonly picture = new OffscreenCanvas(1, 1);
  private pictured?: ImageData;
  private readonly outlines = new WeakMap<
    Float32Array,
    {
      plane: SlicePlane;
      index: number;
      line: Path2D;
      area: Path2D;
      colours?: Uint8Array;
      coloured?: Map<string, Path2D>;
    }
  >();

  paintImage(context: Context, image: ImageData, slice: ViewSlice, projection: SliceProjection): void {
    const { width, height } = image;
    if (image !== this.pictured) {
      if (this.picture.width !== width || this.picture.height !== height)
        Object.assign(this.picture, { width, height });
      this.picture.getContext('2d')?.putImageData((this.pictured = image), 0, 0);
    }
    const [[x, y], [ux, uy], [vx, vy]] = sliceCorners(slice, slice.index).map(projection.toScreen);
    context.save();
    context.transform((ux - x) / width, (uy - y) / width, (vx - x) / height, (vy - y) / height, x, y);
    // Voxels of under two pixels would flicker if they were not blended.
    context.imageSmoothingEnabled ||= Math.hypot(ux - x, uy - y) < 2 * width;
    context.drawImage(this.picture, 0, 0);
    context.restore();
  }

  paintFigures(context: Context, figures: readonly Figure[], projection: SliceProjection): void {
    for (const figure of figures) {
      if (figure.kind === 'sketch' || figure.onSlices === false) continue;
      if (figure.kind === 'mesh') this.paintOutline(context, figure, projection);
      else paintMarks(context, figure, projection);
    }
  }

  private paintOutline(context: Context, mesh: MeshFigure, projection: SliceProjection): void {
    let outline = this.outlines.get(mesh.positionsMm);
    const { plane, index } = projection;
    const colours = mesh.sliceStyle === 'coloured' ? mesh.vertexColours : undefined;
    if (outline?.index !== index || outline.plane !== plane || outline.colours !== colours) {
      const contours = cutMesh(mesh.positionsMm, mesh.triangles, projection);
      outline = { plane, index, colours, coloured: colours && pathsByColour(contours, colours), ...pathsOf(contours) };
      this.outlines.set(mesh.positionsMm, outline);
    }
    const { pixelsPerMm } = projection;
    context.save();
    context.transform(pixelsPerMm, 0, 0, pixelsPerMm, ...projection.toScreen([0, 0, 0]));
    Object.assign(context, { fillStyle: mesh.colour, globalAlpha: FILL_OPACITY, lineJoin: 'bevel' });
    if (!mesh.sliceStyle) context.fill(outline.area, 'evenodd');
    Object.assign(context, { strokeStyle: mesh.colour, globalAlpha: 1, lineWidth: 1.6 / pixelsPerMm });
    if (!outline.coloured) context.stroke(outline.line);
    Object.assign(context, { lineWidth: MAP_LINE_PX / pixelsPerMm, lineCap: 'round' });
    for (const [colour, path] of outline.coloured ?? []) {
      context.strokeStyle = colour;
      context.stroke(path);
    }
    context.restore();
  }
}

/** The points that lie in the slice, and the segments that touch it. */
function paintMarks(context: Context, figure: LinesFigure | PointsFigure, projection: SliceProjection): void {
  const { positionsMm, vertexColours, colour } = figure;
  const perMark = figure.kind === 'lines' ? 2 : 1;
  context.lineWidth = 1.25;
  for (let vertex = 0; vertex < positionsMm.length / 3; vertex += perMark) {
    const [from, to] = [pointAt(positionsMm, vertex), pointAt(positionsMm, vertex + perMark - 1)];
    if (!projection.holds(from) && projection.offsetMm(from) * projection.offsetMm(to) > 0) continue;
    context.strokeStyle = context.fillStyle = vertexColours ? toCss(pointAt(vertexColours, vertex)) : colour;
    context.beginPath();
    if (figure.kind === 'points') {
      context.arc(...projection.toScreen(from), figure.sizePx / 2, 0, 2 * Math.PI);
      context.fill();
    } else {
      context.moveTo(...projection.toScreen(from));
      context.lineTo(...projection.toScreen(to));
      context.stroke();
    }
  }
}

export function paintLetters(
  context: Context,
  { width, height }: ViewSize,
  projection: SliceProjection,
  anatomical: boolean,
): void {
  const [left, right, top, bottom] = sideLetters(projection, anatomical);
  drawText(context, left, [7, height / 2], { align: 'left', weight: 700 });
  drawText(context, right, [width - 7, height / 2], { align: 'right', weight: 700 });
  drawText(context, top, [width / 2, 11], { weight: 700 });
  drawText(context, bottom, [width / 2, height - 10], { weight: 700 });
}

export function paintScaleBar(context: Context, { height }: ViewSize, pixelsPerMm: number, assumed: boolean): void {
  const longestMm = LONGEST_SCALE_BAR_PX / pixelsPerMm;
  const decade = 10 ** Math.floor(Math.log10(longestMm));
  const lengthMm = decade * ([5, 2].find((factor) => factor * decade <= longestMm) ?? 1);
  const text = lengthMm < 1 ? `${formatNumber(1000 * lengthMm)} µm` : `${formatNumber(lengthMm)} mm`;
  const colour = assumed ? '#e8b95a' : '#d5dae1';
  drawText(context, assumed ? `${text} (assumed)` : text, [10, height - 20], { align: 'left', colour });
  context.fillRect(10, height - 11, lengthMm * pixelsPerMm, 2);
}
