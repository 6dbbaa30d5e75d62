import { add, cross, distance, dot, length, normalize, scale, subtract, type Vec3 } from '../volume/vec3';
import { between, clearanceBetween, type FreeSpace } from './free-space';

const WIDENING_ROUNDS = 4;
/** A pattern search halves its step down to this share of the points' spacing. */
const FINEST_STEP = 0.004;
const PATTERN_POINTS = 7;
const SWEEPS = 40;
/** The spacings, in units of the last, at which the band is pulled taut: long steps slide it fast, short ones round it. */
const SPACINGS = [4, 2, 2, 1];

/** The same line with no segment longer than `spacingMm`. */
export function subdivide(path: readonly Vec3[], spacingMm: number): Vec3[] {
  const pieces = path.slice(1).flatMap((end, at) => {
    const parts = Math.ceil(distance(path[at], end) / spacingMm - 1e-9);
    return Array.from({ length: parts }, (_, part) => between(path[at], end, part / parts));
  });
  return [...pieces, path[path.length - 1]];
}

/** A clearance that the whole of a finely divided path is proven to have. */
export function provenClearance(space: FreeSpace, path: readonly Vec3[], reachMm: number): number {
  const distances = path.map((point) => space.wallDistance(point, reachMm));
  const along = path
    .slice(1)
    .map((end, at) => clearanceBetween(distances[at], distances[at + 1], distance(path[at], end)));
  return along.reduce((least, clearance) => Math.min(least, clearance), distances[0]);
}

/**
 * Moves a point across the path until it has the wanted clearance or can gain no more. A pattern search, because the
 * distance has a ridge exactly where it is greatest. No step is as long as the clearance, so none crosses a wall.
 */
function centred(space: FreeSpace, start: Vec3, tangent: Vec3, wantedMm: number, spacingMm: number): Vec3 {
  let [point, clearance] = [start, space.wallDistance(start, wantedMm)];
  if (clearance >= wantedMm) return start;
  const side = normalize(cross(tangent, Math.abs(tangent[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]));
  const up = cross(tangent, side);
  for (
    let step = Math.min(spacingMm, clearance / 2), turn = 0;
    step > FINEST_STEP * spacingMm && clearance < wantedMm;
    turn++
  ) {
    const centre = point;
    for (let probe = 0; probe < PATTERN_POINTS; probe++) {
      const angle = turn + (2 * Math.PI * probe) / PATTERN_POINTS;
      const next = add(centre, add(scale(side, step * Math.cos(angle)), scale(up, step * Math.sin(angle))));
      const gained = space.wallDistance(next, wantedMm);
      if (gained > clearance && distance(next, start) < 2 * spacingMm) [point, clearance] = [next, gained];
    }
    if (point === centre) step *= 0.6;
  }
  return point;
}

/** Moves a route away from the walls wherever it has less than the wanted clearance. Its ends stay. */
export function widen(space: FreeSpace, route: readonly Vec3[], wantedMm: number, spacingMm: number): Vec3[] {
  let path = subdivide(route, spacingMm);
  for (let round = 0; round < WIDENING_ROUNDS; round++) {
    const last = path.length - 1;
    const moved = [...path];
    for (let at = 1; at < last; at++) {
      const tangent = normalize(subtract(path[Math.min(at + 3, last)], path[Math.max(at - 3, 0)]));
      moved[at] = centred(space, path[at], tangent, wantedMm, spacingMm);
    }
    path = subdivide(moved, spacingMm);
  }
  return path;
}

/** Leaves out every point that the ball can go straight past. */
function shortcut(space: FreeSpace, path: readonly Vec3[], radiusMm: number): Vec3[] {
  const kept = [path[0]];
  for (let at = 0; at < path.length - 1; kept.push(path[at])) {
    let reach = path.length - 1 - at;
    while (reach > 1 && !space.isClear(path[at], path[at + reach], radiusMm)) reach = Math.floor(0.7 * reach);
    at += reach;
  }
  return kept;
}

/** Draws each point to its neighbours' middle and pushes it off the walls, but only where the ball still passes. */
function pullTaut(space: FreeSpace, path: Vec3[], radiusMm: number, spacingMm: number): void {
  // A chord between two points this far from a sharp edge still clears it.
  const standOffMm = Math.hypot(radiusMm, 0.6 * spacingMm);
  const pushedOff = (point: Vec3) => {
    for (let push = 0; push < 4 && space.wallDistance(point, standOffMm) < standOffMm * (1 - 1e-6); push++) {
      point = add(space.lastWallMm, scale(normalize(subtract(point, space.lastWallMm)), standOffMm));
    }
    return point;
  };
  const isRestless = path.map(() => true);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let count = 1; count < path.length - 1; count++) {
      const at = sweep % 2 ? path.length - 1 - count : count;
      if (!isRestless[at]) continue;
      const [before, old, after] = [path[at - 1], path[at], path[at + 1]];
      const middle = between(before, after);
      const bend = (point: Vec3) => dot(subtract(point, middle), subtract(point, middle));
      const passes = (point: Vec3) => space.isClear(before, point, radiusMm) && space.isClear(point, after, radiusMm);
      // In a passage too narrow to stand off, go as far to the middle as the walls allow.
      const tries = [pushedOff(middle), ...[1, 0.5, 0.2].map((share) => between(old, middle, share))];
      path[at] = tries.find((point) => bend(point) < bend(old) + spacingMm ** 2 && passes(point)) ?? old;
      isRestless[at] = false;
      if (length(subtract(path[at], old)) > 1e-3 * spacingMm) isRestless[at - 1] = isRestless[at + 1] = true;
    }
  }
}

/**
 * Shortens a path that the ball can pass, like an elastic band. What is left runs straight between arcs around the
 * obstacles. Every change is checked first, so the ball can pass at every stage.
 */
export function tighten(space: FreeSpace, passable: readonly Vec3[], radiusMm: number, spacingMm: number): Vec3[] {
  let path = [...passable];
  SPACINGS.forEach((factor, stage) => {
    const isLast = stage === SPACINGS.length - 1;
    const straightened = isLast ? path : shortcut(space, path.toReversed(), radiusMm).toReversed();
    path = subdivide(straightened, factor * spacingMm);
    pullTaut(space, path, radiusMm, factor * spacingMm);
  });
  return path;
}
