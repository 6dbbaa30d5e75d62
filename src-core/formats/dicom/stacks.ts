import { distance } from '../../volume/vec3';
import { groupBy, patternOf } from '../files/numbered-files';
import { isEven } from './depths';
import { depthOf, normalOf, TIME_TRAITS, type Frame } from './frames';

/** Parallel frames of one size that make one volume, in order along their normal. */
export interface Stack {
  readonly frames: readonly Frame[];
  /** What tells it from the other stacks of its series. */
  readonly labels: readonly string[];
  /** False where the frames state no positions, or all the same one. */
  readonly isPlaced: boolean;
}

/** Writers round differently from slice to slice. This much moves the far corner of 512 pixels by half of one. */
const SAME_GEOMETRY = 1e-3;
/** Planes nearer than this share of a pixel are one plane. */
const SAME_PLANE_PIXELS = 0.05;

function haveSameGeometry(a: Frame, b: Frame): boolean {
  const agree = <T>(x: T | undefined, y: T | undefined, isNear: (x: T, y: T) => boolean) =>
    x && y ? isNear(x, y) : x === y;
  return (
    agree(a.orientation, b.orientation, (x, y) => x.every((axis, n) => distance(axis, y[n]) < SAME_GEOMETRY)) &&
    agree(a.spacing, b.spacing, (x, y) => x.every((mm, n) => Math.abs(mm / y[n] - 1) < SAME_GEOMETRY))
  );
}

/** Only the latest groups are tried, which keeps a series whose every frame differs from taking quadratic time. */
function groupByGeometry(frames: readonly Frame[]): Frame[][] {
  const kinds = groupBy(frames, (f) =>
    [f.columns, f.rows, f.image.channels, f.image.frameCount > 1, f.isLocalizer, !f.position].join(),
  );
  return kinds.flatMap((kind) => {
    const groups: Frame[][] = [];
    for (const frame of kind) {
      const group = groups.slice(-64).find(([first]) => haveSameGeometry(first, frame));
      if (group) group.push(frame);
      else groups.push([frame]);
    }
    return groups;
  });
}

const inRecordedOrder = (frames: readonly Frame[]) =>
  frames.toSorted(
    (a, b) =>
      (a.image.instanceNumber ?? 0) - (b.image.instanceNumber ?? 0) ||
      Number(a.acquisitionTime) - Number(b.acquisitionTime) ||
      0,
  );

/** The frames at each plane, from the lowest plane up, and in the order of their recording at each. */
function planesOf(frames: readonly Frame[]): { depths: number[]; planes: Frame[][] } {
  const normal = normalOf(frames[0].orientation);
  const samePlaneMm = SAME_PLANE_PIXELS * Math.min(...(frames[0].spacing ?? [0.01]));
  const rising = frames
    .map((frame, order) => ({ frame, order, depth: depthOf(frame, normal) }))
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

/** Even stacks that overlap without sharing planes are separate scans, unless together they are even too. */
function areInterlaced(groups: readonly Frame[][]): boolean {
  const all = groups.map((group) => planesOf(group).depths).sort((a, b) => a[0] - b[0]);
  return all.every(
    (depths, n) => depths.length > 2 && isEven(depths) && (n === 0 || depths[1] < Math.max(...all[n - 1].slice(-1))),
  );
}

/**
 * Splits frames that share planes into volumes, by the first trait that gives no more volumes than a plane has frames.
 * A trait that changes from slice to slice, as trigger times do, gives more. Failing all, the order of recording decides.
 */
function splitVolumes(frames: readonly Frame[], labels: readonly string[]): Stack[] {
  const { depths, planes } = planesOf(frames);
  const deepest = planes.reduce((most, plane) => Math.max(most, plane.length), 0);
  const shared = planes.filter((plane) => plane.length > 1).length;
  if (planes.length === 1 && frames.length > 1) {
    const isTimed = frames.some(({ traits }) =>
      traits.slice(0, TIME_TRAITS).some((trait, n) => trait !== frames[0].traits[n]),
    );
    if (!isTimed || !frames[0].position) return [{ frames, labels, isPlaced: false }];
  }
  // Where two passes of the table meet, they share a plane or two and are still one volume.
  const areVolumes = shared > 2 || 2 * shared >= planes.length;
  if (areVolumes || !isEven(depths)) {
    for (const trait of frames[0].traits.keys()) {
      const groups = groupBy(frames, ({ traits }) => traits[trait]);
      if (groups.length > 1 && (areVolumes ? groups.length <= deepest : areInterlaced(groups))) {
        return groups.flatMap((group) => splitVolumes(group, [...labels, group[0].traits[trait]]));
      }
    }
  }
  return Array.from({ length: deepest }, (_, n) => ({
    frames: planes.flatMap((plane) => plane[n] ?? []),
    labels: areVolumes ? [...labels, `volume ${n + 1}`] : labels,
    isPlaced: frames[0].position !== undefined,
  }));
}

/** With no positions, files make a stack only if each holds one frame, and their numbers or names count through them. */
function isCounted(frames: readonly Frame[]): boolean {
  const images = frames.map(({ image }) => image);
  const isNumbered = new Set(images.map(({ instanceNumber }) => instanceNumber)).size === images.length;
  const isNamedAlike = new Set(images.map(patternOf)).size === 1;
  return images.length > 2 && images.every(({ frameCount }) => frameCount === 1) && (isNumbered || isNamedAlike);
}

export function stacksOf(series: readonly Frame[]): Stack[] {
  return groupByGeometry(series)
    .flatMap((frames) => splitVolumes(inRecordedOrder(frames), []))
    .flatMap((stack) =>
      stack.isPlaced || isCounted(stack.frames)
        ? [stack]
        : groupBy(stack.frames, ({ image }) => image).map((own) => ({ ...stack, frames: own })),
    );
}

/** Some anonymisers give every series the same UID, and others give each file its own. What else they share decides. */
export function seriesOf(frames: readonly Frame[]): Frame[][] {
  const likeness = ({ image: { series } }: Frame) =>
    [series.studyUid, series.number, series.description, series.modality].join('\n');
  const stated = groupBy(frames, (frame) => frame.image.series.uid || likeness(frame)).flatMap((series) => {
    const byNumber = groupBy(series, ({ image }) => image.series.number);
    return byNumber.every((numbered) => numbered.length > 1) ? byNumber : [series];
  });
  const singles = groupBy(stated.filter((series) => series.length === 1).flat(), likeness);
  const joined = singles.flatMap((alike) =>
    alike.length > 2 && alike[0].position ? [alike] : alike.map((frame) => [frame]),
  );
  return [...stated.filter((series) => series.length > 1), ...joined];
}
