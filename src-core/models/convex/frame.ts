import { InputError } from '../../errors';
import { principalAxes, rotateAxes } from '../../linear/principal-axes';
import { affineFromAxes, invertAffine, transformPoints, type Affine } from '../../volume/affine';
import { cross, dot, pointAt, scale, type Vec3 } from '../../volume/vec3';
import { fitHeight, heightAt, type QuadraticHeight } from '../quadratic-height';

/** The points in a frame of their own: centred, of unit spread, with z as their height over a plane. */
export interface FramedPoints {
  readonly points: Float64Array;
  readonly toWorld: Affine;
  /** The millimetres in one unit of the frame. */
  readonly unitMm: number;
  /** The least and greatest x, then y. */
  readonly bounds: readonly [number, number, number, number];
  /** The best quadratic height. The frame is turned so that it bends down more than up. */
  readonly height: QuadraticHeight;
}

/** Points whose second spread is below this share of their first lie on a line, up to a file's rounding. */
const LEAST_WIDTH = 1e-4;
const RECTANGLE_TURNS = 45;

function rangeAlong(points: Float64Array, direction: Vec3): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let point = 0; point < points.length / 3; point++) {
    const along = dot(pointAt(points, point), direction);
    [least, greatest] = [Math.min(least, along), Math.max(greatest, along)];
  }
  return [least, greatest];
}

/** The axes in the plane of a and b whose rectangle around the points is smallest, so that the points fill the patch. */
function tightestAxes(points: Float64Array, a: Vec3, b: Vec3): Vec3[] {
  const turns = Array.from({ length: RECTANGLE_TURNS }, (_, turn) =>
    rotateAxes(a, b, (turn * Math.PI) / 2 / RECTANGLE_TURNS),
  );
  const areas = turns.map((axes) =>
    axes.map((axis) => rangeAlong(points, axis)).reduce((area, [low, high]) => area * (high - low), 1),
  );
  return turns[areas.indexOf(Math.min(...areas))];
}

function squaresOver({ points, height }: FramedPoints): number {
  let sum = 0;
  for (let at = 0; at < points.length; at += 3)
    sum += (points[at + 2] - heightAt(height, points[at], points[at + 1])) ** 2;
  return sum;
}

/**
 * The frames over the three principal planes: `flat` is that of the best plane, and `curved` the one in which a
 * quadratic height fits best. They differ for a cap that is deeper than it is wide.
 */
export function framePoints(pointsMm: Float64Array): { flat: FramedPoints; curved: FramedPoints } {
  const { centre, axes, spreads } = principalAxes(pointsMm);
  if (!(spreads[1] > LEAST_WIDTH * spreads[0])) {
    throw new InputError('collinear-points', 'The points lie on one line. Give points that spread over a surface.');
  }
  const unitMm = Math.hypot(...spreads);
  const frameOver = (a: Vec3, b: Vec3): FramedPoints => {
    const toWorld = affineFromAxes(scale(a, unitMm), scale(b, unitMm), scale(cross(a, b), unitMm), centre);
    const points = transformPoints(invertAffine(toWorld), pointsMm);
    const bounds = [...rangeAlong(points, [1, 0, 0]), ...rangeAlong(points, [0, 1, 0])] as const;
    return { points, toWorld, unitMm, bounds, height: fitHeight(points, points.length / 3, 1) };
  };
  const frames = [0, 1, 2].map((first) => {
    const [a, b] = tightestAxes(pointsMm, axes[first], axes[(first + 1) % 3]);
    const frame = frameOver(a, b);
    return frame.height[3] + frame.height[5] > 0 ? frameOver(b, a) : frame;
  });
  return {
    flat: frames[0],
    curved: frames.reduce((best, next) => (squaresOver(next) < squaresOver(best) ? next : best)),
  };
}
