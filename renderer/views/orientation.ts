import type { Plane } from '../../src-core/host/protocol/project';
import { scale, type Vec3 } from '../../src-core/volume/vec3';

/** The letters of the negative and the positive direction of each LPS axis. */
export const AXIS_LETTERS = ['RL', 'AP', 'IS'] as const;

/** As in 3D Slicer. */
export const PLANE_COLOURS: Record<Plane, string> = { axial: '#f0716b', coronal: '#7dcf82', sagittal: '#e8c55a' };

/** A lean of less than 14 degrees is not worth a second letter. */
const LEAST_NAMED_PART = 0.25;

/** Names a unit direction by its largest parts, largest first: "L", or "LA" in an oblique scan. */
function directionLetters(direction: Vec3): string {
  return [0, 1, 2]
    .filter((axis) => Math.abs(direction[axis]) > LEAST_NAMED_PART)
    .sort((a, b) => Math.abs(direction[b]) - Math.abs(direction[a]))
    .map((axis) => AXIS_LETTERS[axis][direction[axis] > 0 ? 1 : 0])
    .join('');
}

type ScreenAxes = { readonly right: Vec3; readonly down: Vec3 };

/** The letters at a view's left, right, top and bottom. */
export const sideLetters = ({ right, down }: ScreenAxes): string[] =>
  [scale(right, -1), right, scale(down, -1), down].map(directionLetters);

/** The same for a screen reader. */
export function describeSides(axes: ScreenAxes): string {
  const [left, right, top, bottom] = sideLetters(axes);
  return `${left} at the left, ${right} at the right, ${top} at the top, ${bottom} at the bottom`;
}
