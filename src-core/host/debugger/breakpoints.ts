import { encloses } from '../../mesh/encloses';
import type { Evolution } from '../../pipeline/evolution';
import type { BezierSurface } from '../../surface/types';
import type { Vec3 } from '../../volume/vec3';
import type { Breakpoints } from '../protocol/evolution';
import { displayMesh } from './display-mesh';

function covers(surface: BezierSurface, pointMm: Vec3): boolean {
  const { positionsMm, triangles } = displayMesh(surface);
  return encloses({ positionsMm: Float64Array.from(positionsMm), triangles }, pointMm);
}

/** Returns a function that says why to pause at a step, if at all. Give it the steps after `start`, in order. */
export function watchBreakpoints(evolution: Evolution, start: number, { events, step: stop, pointMm }: Breakpoints) {
  const awaited = pointMm && !covers(evolution.previewAt(start), pointMm) ? pointMm : undefined;
  return (step: number): string | undefined => {
    const event = evolution.steps[step].events.find(({ kind }) => events.includes(kind));
    if (event) return event.message;
    if (step === stop) return 'This is the chosen step.';
    if (awaited && covers(evolution.previewAt(step), awaited)) return 'The surface has reached the chosen point.';
    return undefined;
  };
}
