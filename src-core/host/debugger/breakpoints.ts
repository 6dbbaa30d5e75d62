import { forEachEnclosedRun } from '../../mesh/rasterize';
import type { Evolution } from '../../pipeline/evolution';
import type { BezierSurface } from '../../surface/types';
import { affineFromAxes } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { Breakpoints } from '../protocol/evolution';
import { displayMesh } from './display-mesh';

/** Rasterises the surface on a grid whose one voxel is the point. */
function encloses(surface: BezierSurface, pointMm: Vec3): boolean {
  const { positionsMm, triangles } = displayMesh(surface);
  const grid = { size: [1, 1, 1] as const, affine: affineFromAxes([1, 0, 0], [0, 1, 0], [0, 0, 1], pointMm) };
  let inside = false;
  forEachEnclosedRun({ positionsMm: Float64Array.from(positionsMm), triangles }, grid, () => (inside = true));
  return inside;
}

/** Returns a function that says why to pause at a step, if at all. Give it the steps after `start`, in order. */
export function watchBreakpoints(evolution: Evolution, start: number, { events, step: stop, pointMm }: Breakpoints) {
  const awaited = pointMm && !encloses(evolution.previewAt(start), pointMm) ? pointMm : undefined;
  return (step: number): string | undefined => {
    const event = evolution.steps[step].events.find(({ kind }) => events.includes(kind));
    if (event) return event.message;
    if (step === stop) return 'This is the chosen step.';
    if (awaited && encloses(evolution.previewAt(step), awaited)) return 'The surface has reached the chosen point.';
    return undefined;
  };
}
