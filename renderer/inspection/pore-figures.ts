import type { Defect } from '../../src-core/inspection/types';
import { add, normalize, perpendiculars, scale, type Vec3 } from '../../src-core/volume/vec3';
import type { MeshFigure } from '../figures/figure';
import type { Pen } from '../figures/pen';
import { circle, ontoSlice } from '../figures/shapes';

export const DEFECT_COLOURS = { Pores: '#ff5a4d', Inclusions: '#58a6ff' };
/** The list is sorted by size, so those that are not drawn are the smallest. */
const MOST_BALLS = 5000;
const [RINGS, SECTORS] = [6, 10];

/** Each defect as a ball of its volume. */
export function defectBalls(defects: readonly Defect[], colour: string): MeshFigure[] {
  const [u, v] = perpendiculars([0, 0, 1]);
  const directions = Array.from({ length: (RINGS + 1) * SECTORS }, (_, at): Vec3 => {
    const [polar, turn] = [(Math.PI * Math.floor(at / SECTORS)) / RINGS, (2 * Math.PI * at) / SECTORS];
    const around = add(scale(u, Math.cos(turn)), scale(v, Math.sin(turn)));
    return normalize(add(scale(around, Math.sin(polar)), [0, 0, -Math.cos(polar)]));
  });
  const corners = Array.from({ length: RINGS * SECTORS }, (_, at) => {
    const next = at - (at % SECTORS) + ((at + 1) % SECTORS);
    return [at, next, next + SECTORS, at, next + SECTORS, at + SECTORS];
  }).flat();
  const drawn = defects.slice(0, MOST_BALLS);
  const figure: MeshFigure = {
    kind: 'mesh',
    colour,
    onSlices: false,
    positionsMm: Float32Array.from(
      drawn.flatMap(({ centreMm, diameterMm }) =>
        directions.flatMap((each) => add(centreMm, scale(each, diameterMm / 2))),
      ),
    ),
    normals: Float32Array.from(drawn.flatMap(() => directions.flat())),
    triangles: Uint32Array.from(drawn.flatMap((_, ball) => corners.map((corner) => corner + ball * directions.length))),
  };
  return drawn.length > 0 ? [figure] : [];
}

/** Rings the defects that a slice passes through, clear of their own boundaries so as not to hide them. */
export function ringDefects(pen: Pen, defects: readonly Defect[], colour: string, voxelMm: number): void {
  if (!pen.inSlice) return;
  for (const { centreMm, diameterMm } of defects) {
    const offsetMm = Math.abs(pen.projection.offsetMm(centreMm));
    if (offsetMm > Math.max(diameterMm, voxelMm) / 2) continue;
    const radiusMm = Math.sqrt(Math.max(diameterMm ** 2 / 4 - offsetMm ** 2, 0)) + 1.5 * voxelMm;
    pen.line(circle(ontoSlice(centreMm, pen.projection), pen.projection.inward, radiusMm), colour, { widthPx: 1.25 });
  }
}
