import { deformSurface, sampleSurface, type SurfaceSamples } from '../surface/samples';
import type { BezierSurface } from '../surface/types';

/** The descent direction of a shape's cost at each sample, times the step length: a flat array of motions. */
export type ShapeGradient<Samples = SurfaceSamples, Motions = Float64Array> = (samples: Samples) => Motions;

/** A family of shapes: how one is sampled, and how motions of its samples are lifted to its parameters. */
export interface ShapeSpace<Shape, Samples = SurfaceSamples, Motions = Float64Array> {
  sample(shape: Shape): Samples;
  lift(shape: Shape, motionsMm: Motions): Shape;
}

/** The thesis's space: every control point is free, and motions are lifted by interpolation. */
export const FREE_FORM: ShapeSpace<BezierSurface> = {
  sample: (surface) => sampleSurface(surface),
  lift: (surface, motionsMm) => deformSurface(surface, motionsMm),
};

/** Algorithm 8: samples, evaluates the gradient, lifts and adds until `isDone`, which is told how many steps have been taken. */
export function optimizeShape<Shape, Samples, Motions>(
  space: ShapeSpace<Shape, Samples, Motions>,
  start: Shape,
  gradient: ShapeGradient<Samples, Motions>,
  isDone: (steps: number, shape: Shape) => boolean,
): Shape {
  let shape = start;
  for (let steps = 0; !isDone(steps, shape); steps++) shape = space.lift(shape, gradient(space.sample(shape)));
  return shape;
}
