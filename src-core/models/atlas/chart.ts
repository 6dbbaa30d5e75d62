import { add, cross, perpendiculars, scale, type Vec3 } from '../../volume/vec3';
import { curvaturesOfHeight, heightAt, type QuadraticHeight } from '../quadratic-height';
import { blendWeight } from './weight';

export const CHART_KINDS = ['flat', 'cylindrical', 'cap', 'saddle'] as const;
export type ChartKind = (typeof CHART_KINDS)[number];

export interface ChartFrame {
  readonly centreMm: Vec3;
  /** Orthonormal and right-handed: two tangents, then the outward normal. */
  readonly axes: readonly [Vec3, Vec3, Vec3];
  /** The chart is an ellipse, this many times as long along the first axis as across it. */
  readonly stretch: number;
}

/** The quadric centre + x e1 + y e2 + h(x, y) n over (x / stretch)² + y² < R². */
export interface Chart extends ChartFrame {
  readonly radiusMm: number;
  /** The weight is 1 within this radius. */
  readonly innerRadiusMm: number;
  readonly height: QuadraticHeight;
  /** The farthest that the surface lies from the quadric, along n. */
  readonly residualMm: number;
  /** The chart has its full weight within this height of its quadric, and none beyond twice that. */
  readonly bandMm: number;
  readonly kind: ChartKind;
  /** At the centre, from the sharper bend; negative for a hollow, null for none. */
  readonly principalRadiiMm: readonly (number | null)[];
}

/** Of the radius. Less loses the quadrics' own shapes, and more makes the blend between them sharp. */
export const INNER_SHARE = 0.5;
/** Every point lies within this share of some chart's radius, so the weights never come near summing to zero. */
export const COVERING_SHARE = 0.85;
export const BAND_TOLERANCES = 3;

/** A direction bends if the normal turns this far, in radians, between a chart's centre and its rim. */
const LEAST_TURN = 0.08;
/** A second curvature below this share of the first makes a cylinder. */
const CYLINDER_SHARE = 0.2;

export function frameAround(centreMm: Vec3, normal: Vec3): ChartFrame {
  return { centreMm, axes: [...perpendiculars(normal), normal], stretch: 1 };
}

/** The frame turned about its normal, so that its first axis lies where the height bends least. */
export function alongLeastBend(frame: ChartFrame, h: QuadraticHeight): ChartFrame {
  const [first, second, normal] = frame.axes;
  const angle = Math.atan2(h[4], h[3] - h[5]) / 2 + (h[3] + h[5] > 0 ? Math.PI / 2 : 0);
  const along = add(scale(first, Math.cos(angle)), scale(second, Math.sin(angle)));
  return { ...frame, axes: [along, cross(normal, along), normal] };
}

export const rhoOf = ({ stretch }: ChartFrame, x: number, y: number): number => Math.sqrt((x / stretch) ** 2 + y * y);

/** Writes a point's coordinates in the frame to out[at .. at + 2]. */
export function toLocal(
  { centreMm, axes }: ChartFrame,
  x: number,
  y: number,
  z: number,
  out: Float64Array,
  at = 0,
): void {
  for (let axis = 0; axis < 3; axis++) {
    const along = axes[axis];
    out[at + axis] = (x - centreMm[0]) * along[0] + (y - centreMm[1]) * along[1] + (z - centreMm[2]) * along[2];
  }
}

export function largestResidual(height: QuadraticHeight, local: Float64Array, count: number): number {
  let largest = 0;
  for (let at = 0; at < 3 * count; at += 3) {
    largest = Math.max(largest, Math.abs(local[at + 2] - heightAt(height, local[at], local[at + 1])));
  }
  return largest;
}

export function classify(
  height: QuadraticHeight,
  radiusMm: number,
  stretch: number,
): Pick<Chart, 'kind' | 'principalRadiiMm'> {
  const [first, second] = curvaturesOfHeight(height).sort((a, b) => Math.abs(b) - Math.abs(a));
  const bends = (curvature: number) => Math.abs(curvature) * radiusMm > LEAST_TURN;
  if (!bends(first)) return { kind: 'flat', principalRadiiMm: [null, null] };
  if (Math.abs(second) < CYLINDER_SHARE * Math.abs(first))
    return { kind: 'cylindrical', principalRadiiMm: [1 / first, bends(second * stretch) ? 1 / second : null] };
  return { kind: first * second > 0 ? 'cap' : 'saddle', principalRadiiMm: [1 / first, 1 / second] };
}

/** β of a point over (x, y) of the chart, at the height f over its quadric. The second factor shuts out the far side of a body. */
export function chartWeight(chart: Chart, x: number, y: number, f: number): number {
  const { radiusMm, innerRadiusMm, bandMm } = chart;
  return blendWeight(rhoOf(chart, x, y), innerRadiusMm, radiusMm) * blendWeight(Math.abs(f), bandMm, 2 * bandMm);
}
