import { add, cross, normalize, pointAt, scale, type Vec3 } from '../../../src-core/volume/vec3';
import type { MeshFigure } from '../../figures/figure';
import { cutMesh, pathsOf } from '../slice/outline';
import type { PlanePicture } from './plane-mesh';
import type { ClipPlane } from './scene-renderer';

/** About as many as an enlarged 3D view has across. */
const CAP_PIXELS = 1024;
/** A cut face is flat and a little darker than the lit surface round it. */
const SHADE = '#00000030';

/** The faces that a clipping plane cuts through solids, as one picture in that plane. Cavities stay open. */
export function capOf(solids: readonly MeshFigure[], clip: ClipPlane): PlanePicture | undefined {
  const inward = pointAt(clip, 0);
  const right = normalize(cross(inward, Math.abs(inward[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const cut = { right, down: cross(inward, right), inward, centreMm: scale(inward, -clip[3]) };
  const faces = solids.map(({ positionsMm, triangles }) => cutMesh(positionsMm, triangles, cut));
  const [min, max] = [Array(2).fill(Infinity), Array(2).fill(-Infinity)];
  for (const { points, closed } of faces.flat()) {
    for (let at = 0; closed && at < points.length; at++) {
      min[at % 2] = Math.min(min[at % 2], points[at]);
      max[at % 2] = Math.max(max[at % 2], points[at]);
    }
  }
  if (!(max[0] > min[0] && max[1] > min[1])) return undefined;

  const context = new OffscreenCanvas(CAP_PIXELS, CAP_PIXELS).getContext('2d', { willReadFrequently: true })!;
  context.scale(CAP_PIXELS / (max[0] - min[0]), CAP_PIXELS / (max[1] - min[1]));
  context.translate(-min[0], -min[1]);
  faces.forEach((contours, at) => {
    const { area } = pathsOf(contours);
    for (context.fillStyle of [solids[at].colour, SHADE]) context.fill(area, 'evenodd');
  });
  const corner = (x: number, y: number): Vec3 => add(cut.centreMm, add(scale(right, x), scale(cut.down, y)));
  const cornersMm = Float32Array.from([min[1], max[1]].flatMap((y) => [min[0], max[0]].flatMap((x) => corner(x, y))));
  return { image: context.getImageData(0, 0, CAP_PIXELS, CAP_PIXELS), cornersMm };
}
