import { dot } from '../../volume/vec3';
import { normalOf, type Frame } from './frames';

/** Planes nearer than this share of a pixel are one plane. */
const SAME_PLANE_PIXELS = 0.05;

export interface Planes {
  /** Rising distances along the normal, in millimetres. */
  readonly depths: number[];
  /** The frames at each, in the order in which they were given. */
  readonly planes: Frame[][];
}

/** For parallel frames. Slice locations stand in where there are no positions. */
export function planesOf(frames: readonly Frame[]): Planes {
  const normal = normalOf(frames[0].orientation);
  const samePlaneMm = SAME_PLANE_PIXELS * Math.min(...(frames[0].spacing ?? [0.01]));
  const depthOf = ({ position, sliceLocation = 0 }: Frame) => (position ? dot(position, normal) : sliceLocation);
  const rising = frames
    .map((frame, order) => ({ frame, order, depth: depthOf(frame) }))
    .sort((a, b) => a.depth - b.depth);
  const planes: (typeof rising)[] = [];
  for (const placed of rising) {
    const last = planes.at(-1);
    if (last && placed.depth - last[0].depth < samePlaneMm) last.push(placed);
    else planes.push([placed]);
  }
  return {
    depths: planes.map(([{ depth }]) => depth),
    planes: planes.map((plane) => plane.sort((a, b) => a.order - b.order).map(({ frame }) => frame)),
  };
}
