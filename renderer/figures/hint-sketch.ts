import type { Barrier, RegionHints } from '../../src-core/region/types';
import { add, cross, distance, dot, length, normalize, scale, subtract, type Vec3 } from '../../src-core/volume/vec3';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { BOX_EDGES, boxCorners } from '../views/scan-extent';
import { unitAlong } from '../views/slice/slice-plane';
import type { Pen } from './pen';
import { circle, cutBox, midpoint, ontoSlice } from './shapes';
import { useFigures } from './store';

export const BARRIER_COLOUR = '#ff6b7a';
export const BOX_COLOUR = '#8fd46f';
/** How far the handle that turns a whole plane lies from its point, as a share of the scan's radius. */
const PLANE_HANDLE_SHARE = 0.2;

type Box = NonNullable<RegionHints['boxMm']>;
type Change<T> = (changed: T | undefined) => void;

function drawBall(pen: Pen, ball: Extract<Barrier, { kind: 'point' }>, change: Change<Barrier>, leastMm: number): void {
  const { projection } = pen;
  const squared = ball.radiusMm ** 2 - projection.offsetMm(ball.centreMm) ** 2;
  if (squared > 0) {
    const outline = circle(ontoSlice(ball.centreMm, projection), projection.inward, Math.sqrt(squared));
    pen.line(outline, BARRIER_COLOUR, { filled: true });
  }
  const common = { colour: BARRIER_COLOUR, remove: () => change(undefined) };
  pen.handle({
    ...common,
    shape: 'square',
    positionMm: add(ball.centreMm, scale(projection.right, ball.radiusMm)),
    move: (to) => change({ ...ball, radiusMm: Math.max(distance(to, ball.centreMm), leastMm) }),
  });
  pen.handle({ ...common, positionMm: ball.centreMm, move: (centreMm) => change({ ...ball, centreMm }) });
}

function drawWall(pen: Pen, wall: Extract<Barrier, { kind: 'plane' }>, change: Change<Barrier>, scanMm: number): void {
  const { projection } = pen;
  const { pointMm, radiusMm } = wall;
  const normal = normalize(wall.normal);
  const crossing = cross(projection.inward, normal);
  const along = normalize(crossing);
  const faceOn = length(crossing) < 1e-3;
  const reachMm = radiusMm ?? 2 * scanMm;
  if (!pen.inSlice || (faceOn && projection.holds(pointMm))) {
    pen.line(circle(pointMm, normal, radiusMm ?? scanMm / 2), BARRIER_COLOUR, { filled: true, dashed: !radiusMm });
  } else if (!faceOn) {
    // The chord in which the slice cuts the disc lies this far from the disc's centre, along its steepest line.
    const steepest = cross(normal, along);
    const awayMm = -projection.offsetMm(pointMm) / dot(steepest, projection.inward);
    const half = scale(along, Math.sqrt(reachMm ** 2 - awayMm ** 2));
    const middle = add(pointMm, scale(steepest, awayMm));
    if (Math.abs(awayMm) < reachMm)
      pen.line([subtract(middle, half), add(middle, half)], BARRIER_COLOUR, { widthPx: 2.5 });
  }
  const common = { colour: BARRIER_COLOUR, remove: () => change(undefined) };
  if (!faceOn) {
    pen.handle({
      ...common,
      shape: 'square',
      positionMm: add(pointMm, scale(along, radiusMm ?? PLANE_HANDLE_SHARE * scanMm)),
      move(to) {
        const arm = subtract(to, pointMm);
        if (length(arm) === 0) return;
        const level = scale(cross(normalize(arm), projection.inward), length(crossing));
        const turned = add(level, scale(projection.inward, dot(normal, projection.inward)));
        change({ ...wall, normal: turned, radiusMm: radiusMm && length(arm) });
      },
    });
  }
  pen.handle({ ...common, positionMm: pointMm, move: (to) => change({ ...wall, pointMm: to }) });
}

function drawBox(pen: Pen, box: Box, change: Change<Box>, leastMm: number): void {
  const { projection } = pen;
  const corners = boxCorners(box.min, box.max);
  const lines = pen.inSlice ? [cutBox(corners, projection)] : BOX_EDGES.map((edge) => edge.map((at) => corners[at]));
  if (lines[0].length === 0) return;
  for (const line of lines) pen.line(line, BOX_COLOUR, { dashed: true });
  const centre = midpoint(box.min, box.max);
  for (const axis of [0, 1, 2]) {
    if (pen.inSlice && Math.abs(projection.inward[axis]) > Math.SQRT1_2) continue;
    for (const [end, sign] of [['min', -1] as const, ['max', 1] as const]) {
      const positionMm = ontoSlice(add(centre, unitAlong(axis, box[end][axis] - centre[axis])), projection);
      const move = (to: Vec3) => {
        const outwardMm = Math.max(sign * (to[axis] - positionMm[axis]), leastMm - (box.max[axis] - box.min[axis]));
        change({ ...box, [end]: add(box[end], unitAlong(axis, sign * outwardMm)) });
      };
      pen.handle({ positionMm, move, colour: BOX_COLOUR, shape: 'square', remove: () => change(undefined) });
    }
  }
}

/** The list with one item replaced, or left out. */
export const replacing = <T>(items: readonly T[], at: number, item: T | undefined): T[] =>
  item === undefined ? items.toSpliced(at, 1) : items.with(at, item);

/** Shows the active surface's box and barriers, each with its handles. */
export function useHintSketch(): void {
  const [surfaces, scan] = [useSurfaceStore(), useScanStore()];
  const verb = (changed: unknown) => (changed ? 'Move' : 'Delete');

  function draw(pen: Pen): void {
    if (!surfaces.active?.visible || !scan.extent) return;
    const { barriers = [], boxMm } = surfaces.settings;
    const changeBox: Change<Box> = (box) => surfaces.changeSettings(`${verb(box)} box`, { boxMm: box });
    if (boxMm) drawBox(pen, boxMm, changeBox, scan.voxelMm);
    for (const [at, barrier] of barriers.entries()) {
      const change: Change<Barrier> = (changed) =>
        surfaces.changeSettings(`${verb(changed)} barrier`, { barriers: replacing(barriers, at, changed) });
      if (barrier.kind === 'point') drawBall(pen, barrier, change, scan.voxelMm / 2);
      else drawWall(pen, barrier, change, scan.extent.radiusMm);
    }
  }
  useFigures(() => [{ kind: 'sketch', draw }]);
}
