import { principalAxes, type PrincipalAxes } from '../../linear/principal-axes';
import type { SignedDistance } from '../../mesh/signed-distance';
import type { Progress } from '../../progress';
import { median, spreadSample } from '../../region/statistics';
import { affineFromAxes, applyAffine, composeAffines, IDENTITY, invertAffine, type Affine } from '../../volume/affine';
import { cross, distance, dot, scale, subtract, type Vec3 } from '../../volume/vec3';
import { rotationAbout, settle, type DistanceField } from './icp';

/** Besides the 24 that match the principal axes. Every rotation is then within about 35° of a start. */
const SPREAD_STARTS = 120;
/** The rough search reads distances from cells this many to the nominal's radius of gyration. */
const ROUGH_CELLS = 8;
const FINALISTS = 16;
/** A nearly round part is tried at this many turns about its axis, since only a small feature may tell them apart. */
const SPINS = 72;
const ROUND_SPREADS = 0.9;
/** Poses differ if they move the part by this share of its radius of gyration. */
const DISTINCT_SHARE = 0.08;
/** Two poses fit alike if their misfits differ by less than this share of the area, and this share of the better. */
const TIE_AREA = 0.001;
const TIE_SHARE = 0.05;

export interface Alignment {
  readonly scanToNominal: Affine;
  readonly ambiguous: boolean;
}

export const axesOf = (points: readonly Vec3[]): PrincipalAxes => principalAxes(Float64Array.from(points.flat()));

const frameOf = (x: Vec3, y: Vec3, origin: Vec3) => affineFromAxes(x, y, cross(x, y), origin);

/** The poses that lay centroid on centroid: those that match the principal axes, and others spread over all rotations. */
function startingPoses(scan: PrincipalAxes, nominal: PrincipalAxes): Affine[] {
  const fromScan = invertAffine(frameOf(scan.axes[0], scan.axes[1], scan.centre));
  const directions = nominal.axes.flatMap((axis) => [axis, scale(axis, -1)]);
  const matched = directions.flatMap((x) =>
    directions
      .filter((y) => Math.abs(dot(x, y)) < 0.5)
      .map((y) => composeAffines(frameOf(x, y, nominal.centre), fromScan)),
  );
  // Unit quaternions on a super-Fibonacci spiral (Alexa 2022).
  const spread = Array.from({ length: SPREAD_STARTS }, (_, at) => {
    const share = (at + 0.5) / SPREAD_STARTS;
    const [alpha, beta] = [Math.SQRT2, 1.533751168755204].map((period) => (2 * Math.PI * (at + 0.5)) / period);
    const [r, s] = [Math.sqrt(share), Math.sqrt(1 - share)];
    const half = Math.acos(s * Math.cos(beta));
    const turn = scale([r * Math.sin(alpha), r * Math.cos(alpha), s * Math.sin(beta)], (2 * half) / Math.sin(half));
    return composeAffines(rotationAbout(nominal.centre, turn), matched[0]);
  });
  return [...matched, ...spread];
}

/** The field's tangent plane at the first point that falls in each cell. It makes hundreds of starts affordable. */
function cached(field: DistanceField, origin: Vec3, cellMm: number): DistanceField {
  const planes = new Map<number, readonly [number, Vec3]>();
  return (point) => {
    const cell = subtract(point, origin).reduce((key, offset) => 4096 * key + Math.floor(offset / cellMm), 0);
    if (!planes.has(cell)) {
      const [distanceMm, normal] = field(point, Infinity)!;
      planes.set(cell, [dot(point, normal) - distanceMm, normal]);
    }
    const [level, normal] = planes.get(cell)!;
    return [dot(point, normal) - level, normal];
  };
}

/** The mean squared distance, each as a share of `reachMm` and at most 1: roughly the share of the area that misses. */
function misfit(points: readonly Vec3[], field: DistanceField, pose: Affine, reachMm: number): number {
  const share = (point: Vec3) =>
    Math.min(Math.abs(field(applyAffine(pose, point), reachMm)?.[0] ?? reachMm) / reachMm, 1);
  return points.reduce((sum, point) => sum + share(point) ** 2, 0) / points.length;
}

/**
 * The rigid motion that best lays the scan's points on the nominal, from any pose. Both lists of points are spread evenly
 * by area. Many starts are settled roughly, the best few exactly, and of those that fit alike the one that turns least wins.
 */
export function align(
  points: readonly Vec3[],
  nominalPoints: readonly Vec3[],
  nominal: SignedDistance,
  voxelMm: number,
  progress?: Progress,
): Alignment {
  const exact: DistanceField = (point, reachMm) => {
    const distanceMm = nominal.at(point, reachMm);
    return Number.isNaN(distanceMm) ? undefined : [distanceMm, nominal.gradient(point, distanceMm)];
  };
  const [own, other] = [axesOf(points), axesOf(nominalPoints)];
  const sizeMm = Math.hypot(...other.spreads);
  const cellMm = sizeMm / ROUGH_CELLS;
  const [few, some, many] = [150, 400, 4000].map((count) => spreadSample(points, count));
  const differ = (a: Affine, b: Affine) =>
    few.some((point) => distance(applyAffine(a, point), applyAffine(b, point)) > 2 * DISTINCT_SHARE * sizeMm);
  const each = <Result>(poses: readonly Affine[], stage: number, work: (pose: Affine) => Result) =>
    poses.map((pose, at) => {
      progress?.('Aligning', (stage + at / poses.length) / 4);
      return work(pose);
    });
  const bestDistinct = (scored: { pose: Affine; score: number }[], count: number) =>
    scored
      .sort((a, b) => a.score - b.score)
      .reduce<Affine[]>(
        (kept, { pose }) => (kept.length < count && kept.every((k) => differ(k, pose)) ? [...kept, pose] : kept),
        [],
      );

  const rough = cached(exact, other.centre, cellMm);
  const overlaps = distance(own.centre, other.centre) < 2 * sizeMm;
  const starts = each([...(overlaps ? [IDENTITY] : []), ...startingPoses(own, other)], 0, (start) => {
    const pose = settle(few, rough, start, { steps: 12, leastCutoffMm: 2 * cellMm });
    return { pose, score: misfit(some, rough, pose, cellMm) };
  });
  const near = { leastCutoffMm: voxelMm, reachMm: Math.max(2 * cellMm, 4 * voxelMm) };
  const settled = each(bestDistinct(starts, FINALISTS), 1, (start) => {
    const pose = settle(some, exact, start, { ...near, steps: 12 });
    return { pose, score: misfit(some, exact, pose, cellMm / 2) };
  });
  const finalists = bestDistinct(settled, FINALISTS);

  const [leader] = finalists;
  const distanceOf = (point: Vec3) => Math.abs(nominal.at(applyAffine(leader, point), near.reachMm)) || 0;
  const reachMm = Math.max(voxelMm, 3 * median(some.map(distanceOf)));
  const spun = each(spinsOf(leader, other), 2, (start) => settle(few, exact, start, { ...near, steps: 4 }));
  const hopeful = misfit(some, exact, leader, reachMm) + 0.1;
  const scored = each([...finalists, ...spun], 3, (start) => {
    if (misfit(some, exact, start, reachMm) > hopeful) return [];
    const pose = settle(some, exact, start, { ...near, steps: 3 });
    return [{ pose, score: misfit(many, exact, pose, reachMm) }];
  }).flat();

  const least = Math.min(...scored.map(({ score }) => score));
  const ties = scored.filter(({ score }) => score <= least * (1 + TIE_SHARE) + TIE_AREA).map(({ pose }) => pose);
  const trace = (pose: Affine) => pose[0] + pose[5] + pose[10];
  const chosen = ties.reduce((best, pose) => (trace(pose) > trace(best) ? pose : best));
  return {
    scanToNominal: settle(points, exact, chosen, { ...near, steps: 20, leastCutoffMm: voxelMm / 5 }),
    ambiguous: ties.some((pose) => differ(pose, chosen)),
  };
}

/** A pose turned in steps about the axis around which the nominal is nearly round, from either end; none if it is not. */
function spinsOf(pose: Affine, { centre, axes, spreads }: PrincipalAxes): Affine[] {
  const [oblate, prolate] = [spreads[1] / spreads[0], spreads[2] / spreads[1]];
  if (Math.max(oblate, prolate) < ROUND_SPREADS) return [];
  const axis = oblate > prolate ? axes[2] : axes[0];
  const reversed = composeAffines(rotationAbout(centre, scale(axes[1], Math.PI)), pose);
  return [pose, reversed].flatMap((from) =>
    Array.from({ length: SPINS }, (_, step) =>
      composeAffines(rotationAbout(centre, scale(axis, (2 * Math.PI * step) / SPINS)), from),
    ),
  );
}
