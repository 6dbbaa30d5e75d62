import { distance } from '../../volume/vec3';
import { groupBy, patternOf } from '../files/numbered-files';
import type { Frame } from './frames';
import { splitVolumes, type Stack } from './split-volumes';

/** Writers round differently from slice to slice. This much moves the far corner of 512 pixels by half of one. */
const SAME_GEOMETRY = 1e-3;

function haveSameGeometry(a: Frame, b: Frame): boolean {
  const agree = <T>(x: T | undefined, y: T | undefined, isNear: (x: T, y: T) => boolean) =>
    x && y ? isNear(x, y) : x === y;
  return (
    agree(a.orientation, b.orientation, (x, y) => x.every((axis, n) => distance(axis, y[n]) < SAME_GEOMETRY)) &&
    agree(a.spacing, b.spacing, (x, y) => x.every((mm, n) => Math.abs(mm / y[n] - 1) < SAME_GEOMETRY))
  );
}

/** Only the latest groups are tried, which keeps a series whose every frame differs from taking quadratic time. */
export function groupByGeometry(frames: readonly Frame[]): Frame[][] {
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

const inNumberedOrder = (frames: readonly Frame[]) =>
  frames.toSorted((a, b) => (a.image.instanceNumber ?? 0) - (b.image.instanceNumber ?? 0));

/** With no positions, files make a stack only if each holds one frame, and their numbers or names count through them. */
function isCounted(frames: readonly Frame[]): boolean {
  const images = frames.map(({ image }) => image);
  const isNumbered = new Set(images.map(({ instanceNumber }) => instanceNumber)).size === images.length;
  const isNamedAlike = new Set(images.map(patternOf)).size === 1;
  return images.length > 2 && images.every(({ frameCount }) => frameCount === 1) && (isNumbered || isNamedAlike);
}

export function stacksOf(series: readonly Frame[]): Stack[] {
  return groupByGeometry(series)
    .flatMap((frames) => splitVolumes(inNumberedOrder(frames)))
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
