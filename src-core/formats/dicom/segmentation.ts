// A Segmentation object (PS3.3, C.8.20) holds a mask for each segment, and may leave out the frames that are empty.
import { add, dot, scale, subtract, type Vec3 } from '../../volume/vec3';
import { groupBy } from '../files/numbered-files';
import { checkSize } from '../limits';
import { stepsOf, toleranceMm } from './depths';
import { normalOf, type Frame } from './frames';
import { planesOf } from './planes';
import type { Stack } from './split-volumes';

export interface SegmentStack {
  /** Absent where the pixels are labels themselves, so that one volume holds all the segments. */
  readonly number?: number;
  readonly label: string;
  /** Those that the file holds. */
  readonly frames: readonly Frame[];
  readonly planeCount: number;
  /** With an empty frame at every other plane of the object, so that all its segments share one grid. */
  filled(): Stack;
}

/**
 * The stated step, if the planes lie whole numbers of it apart; otherwise their least distance. A thickness is believed
 * only where no distance recurs, since slices are often thinner than their step.
 */
function planeStepMm({ statedStepMm, isStepAThickness }: Frame, distances: readonly number[]): number {
  const [least, next] = distances.toSorted((a, b) => a - b);
  if (!statedStepMm || (isStepAThickness && next - least < toleranceMm(least))) return least;
  const isMultiple = (mm: number) =>
    Math.abs(mm - Math.max(Math.round(mm / statedStepMm), 1) * statedStepMm) <= 2 * toleranceMm(statedStepMm);
  return distances.every(isMultiple) ? statedStepMm : least;
}

/** For the parallel frames of one object, in the order of the segments' numbers. */
export function segmentsOf(frames: readonly Frame[]): SegmentStack[] {
  const [first] = frames;
  const { depths, planes } = planesOf(frames);
  const distances = stepsOf(depths);
  const stepMm = planeStepMm(first, distances);
  const stepsToNext = [...distances.map((mm) => Math.max(Math.round(mm / stepMm), 1)), 1];
  const normal = normalOf(first.orientation);

  return groupBy(frames, ({ segment }) => segment)
    .sort(([a], [b]) => (a.segment ?? 0) - (b.segment ?? 0))
    .map((own) => {
      const { segment: number, position } = own[0];
      const planeCount = position ? stepsToNext.reduce((sum, steps) => sum + steps) : own.length;
      const emptyAt = (origin: Vec3, depth: number): Frame => ({
        ...own[0],
        isAbsent: true,
        position: add(subtract(origin, scale(normal, dot(origin, normal))), scale(normal, depth)),
      });
      function filled(): Stack {
        if (!position) return { frames: own, labels: [], isPlaced: false };
        checkSize(first.image.path, [first.columns, first.rows, planeCount], 1);
        const all = planes.flatMap((plane, n) =>
          Array.from({ length: stepsToNext[n] }, (_, k) => {
            const held = k === 0 ? plane.find(({ segment }) => segment === number) : undefined;
            return (
              held ?? emptyAt(plane[0].position ?? position, depths[n] + (k && (k * distances[n]) / stepsToNext[n]))
            );
          }),
        );
        return { frames: all, labels: [], isPlaced: true };
      }
      const label = number === undefined ? '' : (first.image.segmentLabels?.get(number) ?? '');
      return { number, label, frames: own, planeCount, filled };
    });
}
