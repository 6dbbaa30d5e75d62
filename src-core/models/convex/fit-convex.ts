import type { Net } from '../../bezier/bicubic';
import { interpolatePatch, regularNodes } from '../../bezier/interpolate';
import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import type { Vec3 } from '../../volume/vec3';
import type { NormalEquations } from '../../linear/normal-equations';
import { curvaturesOfHeight, heightAt, type QuadraticHeight } from '../quadratic-height';
import { convexityConditions, type Condition } from './conditions';
import { fitFreely, fitUnderConditions } from './constrained-fit';
import { framePoints, type FramedPoints } from './frame';
import { correctParameters, fittingEquations, projectedParameters, slidingEquations, type Footed } from './parameters';
import { LEAST_CURVATURE, referenceSurfaces } from './reference';
import { describePatch, type FittedPatch } from './report';

export interface ConvexFit {
  /** `plane` where the points suit no strictly convex patch; a warning then says why. */
  readonly shape: 'convex' | 'plane';
  /** Its normal x_u × x_v points out of the convex side. */
  readonly patch: FittedPatch;
  readonly unconstrained: FittedPatch;
  readonly rounds: number;
  /** The number of linear conditions in the last round. */
  readonly inequalities: number;
  readonly warnings: readonly string[];
}

/** A quadratic height has six coefficients. */
const LEAST_POINTS = 6;
/** The control points of a bicubic. */
const DETERMINING_POINTS = 16;
const MOST_ROUNDS = 8;
/** Rounds end when one lowers the sum of squares by less than this share. */
const LEAST_GAIN = 0.03;
const FREE_ROUNDS = 3;
/** See `slidingEquations`. */
const TANGENTIAL_WEIGHTS = [0.01, 1];
/** Fitting noise alone makes the unconstrained residual smaller by less than this ratio. */
const NOISE_RATIO = 1.5;
/** A residual below this share of the points' spread deserves no warning. */
const POOR_FIT = 0.02;
/** A second curvature within this share of the first, of either sign, is a cylinder's under noise. */
const CYLINDER_SHARE = 0.1;
/** An opposite curvature beyond this share of the first is no noise. */
const SADDLE_SHARE = 0.3;

/** The patch of a quadratic height over the frame's rectangle. */
function graphOf({ bounds }: FramedPoints, height: QuadraticHeight): Net {
  const [xs, ys] = [0, 2].map((at) => regularNodes(3).map((t) => bounds[at] + t * (bounds[at + 1] - bounds[at])));
  return Float64Array.from(
    interpolatePatch(xs.map((x) => ys.map((y): Vec3 => [x, y, heightAt(height, x, y)]))).flat(2),
  );
}

/**
 * The paper's references, then one that it lacks. A translational surface need not be convex where the data are: their
 * axes may lie askew, or they may be a cylinder's. The best quadratic height has no such bias.
 */
function* references(frame: FramedPoints): Generator<Net> {
  const [first, second] = curvaturesOfHeight(frame.height);
  // Tension irons out a saddle that lies askew, such as z = x y, and what is left may be convex by chance.
  if (second < -SADDLE_SHARE * first) return;
  yield* referenceSurfaces(fittingEquations(frame.points, projectedParameters(frame)));
  if (first < LEAST_CURVATURE || second < -CYLINDER_SHARE * first) return;
  const added = Math.max(CYLINDER_SHARE * first - second, 0) / 2;
  yield graphOf(frame, frame.height.with(3, frame.height[3] - added).with(5, frame.height[5] - added));
}

/** One round: a fit, then parameter correction. A bold fit that overshoots is tried again with more caution. */
function improve({ points }: FramedPoints, from: Footed, fit: (equations: NormalEquations) => Net): Footed {
  for (const tangential of TANGENTIAL_WEIGHTS) {
    const next = correctParameters(
      fit(slidingEquations(from.net, points, from.parameters, tangential)),
      points,
      from.parameters,
    );
    if (next.squares < from.squares) return next;
  }
  return from;
}

/** Each round's result is the next one's reference. */
function iterate(frame: FramedPoints, reference: Net, firstConditions: Condition[], progress?: Progress) {
  let conditions = firstConditions;
  let before = correctParameters(reference, frame.points, projectedParameters(frame));
  for (let rounds = 1; ; rounds++) {
    progress?.('Fitting the convex patch', rounds / MOST_ROUNDS);
    const after = improve(frame, before, (equations) => fitUnderConditions(equations, before.net, conditions));
    const next =
      rounds < MOST_ROUNDS && after.squares < (1 - LEAST_GAIN) * before.squares && convexityConditions(after.net);
    if (!next) return { result: after, rounds, inequalities: conditions.length };
    [before, conditions] = [after, next];
  }
}

function fitUnconstrained(frame: FramedPoints, start: Footed): FittedPatch {
  let footed = start;
  for (let round = 0; round < FREE_ROUNDS; round++)
    footed = improve(frame, footed, (equations) => fitFreely(equations, footed.net));
  return describePatch(frame, footed);
}

function whyUnsuitable({ height }: FramedPoints, plane: FittedPatch, unconstrained: FittedPatch): string {
  const [first, second] = curvaturesOfHeight(height);
  if (first < LEAST_CURVATURE || plane.rmsMm < NOISE_RATIO * unconstrained.rmsMm)
    return 'are flat within their scatter';
  return second < 0 ? 'form a saddle, which bends both ways' : 'bend too unevenly for one convex patch';
}

/** Jüttler's convex surface fitting: a bicubic through scattered points whose Gaussian curvature is positive throughout. */
export function fitConvex(pointsMm: Float64Array, progress?: Progress): ConvexFit {
  const count = pointsMm.length / 3;
  if (count < LEAST_POINTS) {
    throw new InputError(
      'too-few-points',
      `A convex patch needs at least ${LEAST_POINTS} points, not ${count}. Add more.`,
    );
  }
  const warnings =
    count < DETERMINING_POINTS
      ? [`${count} points do not determine a bicubic patch. Give ${DETERMINING_POINTS} or more.`]
      : [];
  const { flat, curved } = framePoints(pointsMm);
  for (const reference of references(curved)) {
    const conditions = convexityConditions(reference);
    if (!conditions) continue;
    const { result, rounds, inequalities } = iterate(curved, reference, conditions, progress);
    const [patch, unconstrained] = [describePatch(curved, result), fitUnconstrained(curved, result)];
    if (patch.rmsMm > POOR_FIT * curved.unitMm && patch.rmsMm > NOISE_RATIO * unconstrained.rmsMm) {
      warnings.push(
        'The convex patch fits much worse than the unconstrained one. Take a smaller part, without hollows.',
      );
    }
    return { shape: 'convex', patch, unconstrained, rounds, inequalities, warnings };
  }
  const footedGraph = (frame: FramedPoints, height: QuadraticHeight) =>
    correctParameters(graphOf(frame, height), frame.points, projectedParameters(frame));
  const patch = describePatch(flat, footedGraph(flat, [0, 0, 0, 0, 0, 0]));
  const unconstrained = fitUnconstrained(curved, footedGraph(curved, curved.height));
  const reason = whyUnsuitable(curved, patch, unconstrained);
  warnings.push(`The points ${reason}, so they are unsuitable for a convex patch. The result is their best plane.`);
  return { shape: 'plane', patch, unconstrained, rounds: 0, inequalities: 0, warnings };
}
