import { InputError } from '../errors';
import { nestShells } from '../mesh/nesting';
import type { Progress } from '../progress';
import { distance, type Vec3 } from '../volume/vec3';
import { provenClearance, subdivide, tighten, widen } from './band';
import type { FreeSpace } from './free-space';
import { HALF_DIAGONAL, Roadmap } from './roadmap';

export interface PathRequest {
  readonly fromMm: Vec3;
  readonly toMm: Vec3;
  readonly radiusMm: number;
}

export interface Station {
  readonly positionMm: Vec3;
  /** Along the path, from its start. */
  readonly distanceMm: number;
  readonly clearanceMm: number;
}

export interface PathPlan {
  /** Whether the ball passes. If not, the stations are those of the widest way, and are empty where there is no way. */
  readonly found: boolean;
  readonly stations: readonly Station[];
  readonly lengthMm: number;
  readonly narrowest?: Station;
  /** Where the ball does not pass: the radius of one that is proven to. */
  readonly passingRadiusMm?: number;
}

/** The first roadmap has about this many nodes in the free space, or one a voxel if those are fewer. */
const FIRST_NODES = 150_000;
/** A finer roadmap is tried where the widest way is narrower than a step, up to this many nodes. */
const MOST_NODES = 10_000_000;
const FINEST_STEP_VOXELS = 0.5;
/** A point is planned for as a ball of this radius, so that it keeps off the walls. */
const LEAST_RADIUS_VOXELS = 0.05;
/** A taut path touches sharp ridges, which is just where a scan's blur makes the surface err. It keeps this far off if it can. */
const MARGIN_VOXELS = 0.2;

function describe(space: FreeSpace, path: readonly Vec3[]): Omit<PathPlan, 'found'> {
  let distanceMm = 0;
  const stations = path.map((positionMm, at) => {
    distanceMm += distance(path[Math.max(at - 1, 0)], positionMm);
    return { positionMm, distanceMm, clearanceMm: space.wallDistance(positionMm) };
  });
  const narrowest = stations.reduce((least, next) => (next.clearanceMm < least.clearanceMm ? next : least));
  return { stations, lengthMm: distanceMm, narrowest };
}

/** Three significant digits, rounded down, so that the figure can be typed back in. */
function roundedDown(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Number((Math.floor(value / unit) * unit).toPrecision(3));
}

/** The way with the most clearance at its narrowest. It does not depend on the ball, so what it allows stays allowed. */
function widestWay(space: FreeSpace, { fromMm, toMm }: PathRequest, stepsMm: number[]) {
  const endsMm = Math.min(space.wallDistance(fromMm), space.wallDistance(toMm));
  let widest: { path: Vec3[]; clearanceMm: number } | undefined;
  for (const stepMm of stepsMm) {
    const roadmap = new Roadmap(space, fromMm, toMm, stepMm, endsMm + 2 * stepMm);
    const onNodesMm = roadmap.widestClearance();
    const route = onNodesMm > 0 && roadmap.shortestRoute(onNodesMm);
    if (!route) continue;
    const path = widen(space, route, Math.min(onNodesMm + stepMm, endsMm + stepMm / 4), stepMm / 2);
    const clearanceMm = provenClearance(space, subdivide(path, stepMm / 16), endsMm + stepMm);
    if (clearanceMm > (widest?.clearanceMm ?? 0)) widest = { path, clearanceMm };
    if (clearanceMm > Math.min(stepMm, 0.99 * endsMm)) break;
  }
  return widest;
}

/**
 * A short, smooth path along which a ball stays inside the free space. A roadmap search picks the way among the
 * obstacles, and an elastic band takes its corners out. `voxelMm` is the size of the finest detail.
 */
export function planPath(space: FreeSpace, request: PathRequest, voxelMm: number, progress?: Progress): PathPlan {
  const { fromMm, toMm } = request;
  const radiusMm = Math.max(request.radiusMm, LEAST_RADIUS_VOXELS * voxelMm);
  const ends = Object.entries({ start: fromMm, goal: toMm }).map(([name, point]) => {
    const { clearanceMm } = space.clearanceAt(point);
    if (clearanceMm > 0) return clearanceMm;
    throw new InputError(
      'outside-free-space',
      `There is no path for a ball of any radius: the ${name} lies ${(-clearanceMm).toPrecision(3)} mm outside the free space. ` +
        'Choose a point inside the region, or widen the region.',
    );
  });
  const volumeMm3 = nestShells(space.mesh).volumesMm3.reduce((sum, volume) => sum + volume);
  const stepMm = Math.max(voxelMm, Math.cbrt(volumeMm3 / FIRST_NODES));
  const spacingMm = Math.min(Math.max(radiusMm / 4, voxelMm / 4), stepMm / 2);
  const comfortableMm = radiusMm + MARGIN_VOXELS * voxelMm;
  const finish = (path: Vec3[]) => {
    progress?.('Smoothing the path', 0.8);
    const keptMm = provenClearance(space, subdivide(path, stepMm / 4), comfortableMm + stepMm);
    const taut = tighten(space, path, Math.min(Math.max(keptMm, radiusMm), comfortableMm), spacingMm);
    return { found: true, ...describe(space, taut) };
  };

  progress?.('Searching for a path', 0);
  if (space.isClear(fromMm, toMm, Math.max(Math.min(comfortableMm, ...ends), radiusMm))) return finish([fromMm, toMm]);
  if (Math.min(...ends) >= radiusMm) {
    const roadmap = new Roadmap(space, fromMm, toMm, stepMm, radiusMm + 2 * stepMm);
    // Any true path has nodes nearby with the lowest of these clearances, so no short cut through a tight gap is
    // missed. Where that gap proves too tight, the stricter searches go round it.
    for (const leniency of [HALF_DIAGONAL, 0.4, 0, -0.5]) {
      const route = roadmap.shortestRoute(radiusMm - leniency * stepMm);
      if (!route) break;
      const path = widen(space, route, Math.hypot(comfortableMm, stepMm / 2), stepMm / 2);
      if (path.slice(1).every((end, at) => space.isClear(path[at], end, radiusMm))) return finish(path);
    }
  }

  progress?.('Searching for the widest way', 0.4);
  const stepsMm = [stepMm];
  for (let next = stepMm / 2; next >= FINEST_STEP_VOXELS * voxelMm && volumeMm3 / next ** 3 <= MOST_NODES; next /= 2)
    stepsMm.push(next);
  const widest = widestWay(space, request, stepsMm);
  if (!widest) return { found: false, stations: [], lengthMm: 0 };
  if (widest.clearanceMm >= radiusMm) return finish(widest.path);
  const passingRadiusMm = roundedDown(widest.clearanceMm);
  return { found: false, ...describe(space, widest.path), passingRadiusMm };
}

/** Why the ball does not pass, and what would. */
export function explainBlockage({ narrowest, passingRadiusMm, lengthMm }: PathPlan, radiusMm: number): string {
  if (!narrowest) return 'There is no path for a ball of any radius: the start and the goal lie in separate regions.';
  const place = narrowest.positionMm.map((value) => value.toFixed(2)).join(', ');
  const where =
    narrowest.distanceMm === 0 ? 'at the start' : narrowest.distanceMm === lengthMm ? 'at the goal' : `at ${place}`;
  return `There is no path for a ball of radius ${radiusMm} mm. The widest way is narrowest ${where}; a radius of ${passingRadiusMm} mm would pass.`;
}
