import type { Plane, ScreenAxes } from '../../src-core/host/protocol/project';
import { scale, type Vec3 } from '../../src-core/volume/vec3';

/** The name of the negative (0) or the positive (1) end of a world axis: a patient's side, or as "+X". */
export const axisLetter = (axis: number, end: number, anatomical: boolean): string =>
  anatomical ? ['RL', 'AP', 'IS'][axis][end] : '−+'[end] + 'XYZ'[axis];

const PLANE_TITLES: Record<Plane, [anatomical: string, plain: string]> = {
  axial: ['Axial', 'XY'],
  coronal: ['Coronal', 'XZ'],
  sagittal: ['Sagittal', 'YZ'],
};
export const planeTitle = (plane: Plane, anatomical: boolean): string => PLANE_TITLES[plane][anatomical ? 0 : 1];

/** As in 3D Slicer. */
export const PLANE_COLOURS: Record<Plane, string> = { axial: '#f0716b', coronal: '#7dcf82', sagittal: '#e8c55a' };

/** A lean of less than 14 degrees is not worth a second letter. */
const LEAST_NAMED_PART = 0.25;

/** Names a unit direction by its largest parts, largest first: "L", or "LA" in an oblique scan. */
function directionLetters(direction: Vec3, anatomical: boolean): string {
  return [0, 1, 2]
    .filter((axis) => Math.abs(direction[axis]) > LEAST_NAMED_PART)
    .sort((a, b) => Math.abs(direction[b]) - Math.abs(direction[a]))
    .map((axis) => axisLetter(axis, direction[axis] > 0 ? 1 : 0, anatomical))
    .join('');
}

/** The letters at a view's left, right, top and bottom. */
export const sideLetters = ({ right, down }: ScreenAxes, anatomical: boolean): string[] =>
  [scale(right, -1), right, scale(down, -1), down].map((side) => directionLetters(side, anatomical));

/** The same for a screen reader. */
export function describeSides(axes: ScreenAxes, anatomical: boolean): string {
  const [left, right, top, bottom] = sideLetters(axes, anatomical);
  return `${left} at the left, ${right} at the right, ${top} at the top, ${bottom} at the bottom`;
}
