import type { Plane } from '../../src-core/host/protocol/project';
import type { Vec3 } from '../../src-core/volume/vec3';

/** The letters of the negative and the positive direction of each LPS axis. */
export const AXIS_LETTERS = ['RL', 'AP', 'IS'] as const;

/** As in 3D Slicer. */
export const PLANE_COLOURS: Record<Plane, string> = { axial: '#f0716b', coronal: '#7dcf82', sagittal: '#e8c55a' };

/** A lean of less than 14 degrees is not worth a second letter. */
const LEAST_NAMED_PART = 0.25;

/** Names a unit direction by its largest parts, largest first: "L", or "LA" in an oblique scan. */
export function directionLetters(direction: Vec3): string {
  return [0, 1, 2]
    .filter((axis) => Math.abs(direction[axis]) > LEAST_NAMED_PART)
    .sort((a, b) => Math.abs(direction[b]) - Math.abs(direction[a]))
    .map((axis) => AXIS_LETTERS[axis][direction[axis] > 0 ? 1 : 0])
    .join('');
}
