// Tells apart the volumes among parallel frames of one size and one series.
import { groupBy } from '../files/numbered-files';
import { isEven, stepsOf } from './depths';
import { ACQUISITION_TIME, DIMENSIONS, STACK } from './dimensions';
import type { Frame } from './frames';
import { planesOf, type Planes } from './planes';

/** Parallel frames of one size that make one volume, in order along their normal. */
export interface Stack {
  readonly frames: readonly Frame[];
  /** What tells it from the other stacks of its series. */
  readonly labels: readonly string[];
  /** False where the frames state no positions, or all the same one. */
  readonly isPlaced: boolean;
  /** Why its slices may belong to different volumes. */
  readonly doubt?: string;
}

const ALL = [...DIMENSIONS.keys()];
const NON_SPATIAL = ALL.filter((dimension) => DIMENSIONS[dimension].isNonSpatial);
/** The clock comes first, since the delay after a heartbeat rises and falls from one pass to the next. */
const CLOCK_FIRST = [DIMENSIONS.indexOf(ACQUISITION_TIME), ...ALL];

/** A gap of more steps than this parts two stacks, unless the files' numbers show that slices are missing from it. */
const DISTANT_STEPS = 5;

const labelAlong = (dimension: number) => (frame: Frame) => frame.coordinates[dimension]?.label ?? '';

/** A frame that is silent comes first, as does the unweighted volume of a diffusion series. */
function compareAlong(dimension: number, a: Frame, b: Frame): number {
  const [first, second] = [a, b].map(({ coordinates }) => coordinates[dimension]);
  return first && second ? (first.rank ?? 0) - (second.rank ?? 0) : Number(!second) - Number(!first);
}

function compareStated(a: Frame, b: Frame): number {
  return CLOCK_FIRST.reduce((order, dimension) => order || compareAlong(dimension, a, b), 0);
}

/** Even stacks that overlap without sharing planes are separate scans, unless together they are even too. */
function areInterlaced(groups: readonly Frame[][]): boolean {
  const all = groups.map((group) => planesOf(group).depths).sort((a, b) => a[0] - b[0]);
  return all.every(
    (depths, n) => depths.length > 2 && isEven(depths) && (n === 0 || depths[1] < Math.max(...all[n - 1].slice(-1))),
  );
}

/** Splits along the first of the dimensions whose groups `areVolumes` accepts, in that dimension's natural order. */
function splitAlong(
  dimensions: readonly number[],
  frames: readonly Frame[],
  labels: readonly string[],
  areVolumes: (groups: Frame[][], dimension: number) => boolean,
): Stack[] | undefined {
  for (const dimension of dimensions) {
    const groups = groupBy(frames, labelAlong(dimension));
    if (groups.length === 1 || !areVolumes(groups, dimension)) continue;
    return groups
      .sort(([a], [b]) => (DIMENSIONS[dimension].isCount ? 0 : compareAlong(dimension, a, b)) || compareStated(a, b))
      .flatMap((group) => splitVolumes(group, [...labels, labelAlong(dimension)(group[0])]));
  }
  return undefined;
}

function splitAtDistantGap({ depths, planes }: Planes, labels: readonly string[]): Stack[] | undefined {
  const steps = stepsOf(depths);
  const isDistant = (gap: number, n: number) => {
    const stepsAcross = gap / Math.max(steps[n - 1] ?? 0, steps[n + 1] ?? 0);
    const [before, after] = [planes[n], planes[n + 1]].map(([{ image }]) => image.instanceNumber ?? 0);
    return steps.length > 2 && stepsAcross > DISTANT_STEPS && Math.abs(Math.abs(after - before) - stepsAcross) > 0.5;
  };
  const starts = [0, ...steps.flatMap((gap, n) => (isDistant(gap, n) ? n + 1 : []))];
  if (starts.length === 1) return undefined;
  return starts.flatMap((start, n) =>
    splitVolumes(planes.slice(start, starts[n + 1]).flat(), [...labels, `part ${n + 1}`]),
  );
}

/** Volume n takes the nth frame of each plane. That serves for times that differ from slice to slice. */
function splitByRank(planes: readonly Frame[][], labels: readonly string[], areVolumes: boolean): Stack[] {
  const ranked = planes.map((plane) => (areVolumes ? plane.toSorted(compareStated) : plane));
  const deepest = planes.reduce((most, plane) => Math.max(most, plane.length), 0);
  const isTied = ranked.some((plane) => plane.some((frame, n) => n > 0 && compareStated(plane[n - 1], frame) === 0));
  const doubt = isTied
    ? 'only the numbering of the images tells them apart'
    : planes.some((plane) => plane.length < deepest)
      ? 'some of their slices are missing, and only the order of the others tells them apart'
      : undefined;
  return Array.from({ length: deepest }, (_, n) => ({
    frames: ranked.flatMap((plane) => plane[n] ?? []),
    labels: areVolumes && deepest > 1 ? [...labels, `volume ${n + 1}`] : labels,
    isPlaced: planes[0][0].position !== undefined,
    doubt: areVolumes && planes.length > 1 ? doubt : undefined,
  }));
}

/** Frames at one position are either one slice at several times, or a stack whose positions are wrong or missing. */
function splitOnePlane(frames: readonly Frame[], labels: readonly string[]): Stack[] {
  const areStacks = (groups: Frame[][]) => groups.every(({ length }) => length > 2 && length === groups[0].length);
  return (
    splitAlong(NON_SPATIAL, frames, labels, frames[0].position ? () => true : areStacks) ?? [
      { frames, labels, isPlaced: false },
    ]
  );
}

/** `frames` are in the order of their numbers, which decides wherever nothing that they state does. */
export function splitVolumes(frames: readonly Frame[], labels: readonly string[] = []): Stack[] {
  const placed = planesOf(frames);
  const { depths, planes } = placed;
  if (planes.length === 1 && frames.length > 1) return splitOnePlane(frames, labels);
  // Where two passes of the table meet, they share a plane or two and are still one volume.
  const shared = planes.filter((plane) => plane.length > 1).length;
  const areVolumes = shared > 2 || 2 * shared >= planes.length;
  // A dimension that changes from slice to slice has more values than any one plane shows.
  const isCrossed = (groups: Frame[][], dimension: number) =>
    planes.some((plane) => new Set(plane.map(labelAlong(dimension))).size === groups.length);
  const areStacks = (groups: Frame[][]) => groups.length <= planes.length / 2;
  const splitUneven = () =>
    splitAlong([DIMENSIONS.indexOf(STACK)], frames, labels, areStacks) ??
    splitAlong(ALL, frames, labels, areInterlaced) ??
    splitAtDistantGap(placed, labels);
  return (
    (areVolumes ? splitAlong(ALL, frames, labels, isCrossed) : undefined) ??
    (isEven(depths) ? undefined : splitUneven()) ??
    splitByRank(planes, labels, areVolumes)
  );
}
