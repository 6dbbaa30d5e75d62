import { allocate, Block, countUp, Doubles, Ints, results, Vectors, zeros } from '../../kernels/assembly/arrays';
import {
  add,
  addScaled,
  dot,
  narrowAll,
  normalize,
  scale,
  setPoint,
  subtract,
  widenAll,
  xOf,
  yOf,
  zOf,
} from '../../kernels/assembly/vectors';
import { innerSlot, sideSlot } from '../../surface/assembly/nets';
import { normals, openCage, points, sampleCage, samplesOfChosen } from './cage-samples';
import { bendingOf, inflatedTravel } from './inflation';

/** The weight of one of four evenly spaced nodes in the middle of the cubic through them. */
function middleWeight(node: i32): f32 {
  return node == 0 || node == 3 ? -1.0 / 16 : 9.0 / 16;
}

/** Interpolates one vector of each sample at a patch's middle. */
function atMiddle(vectors: Vectors, patch: i32): v128 {
  let sum = f32x4.splat(0);
  for (let row = 0; row < 4; row++) {
    const at = 16 * patch + 4 * row;
    const samples = samplesOfChosen;
    const outer = add(vectors[samples[at]], vectors[samples[at + 3]]);
    const inner = add(vectors[samples[at + 1]], vectors[samples[at + 2]]);
    sum = addScaled(sum, addScaled(scale(outer, middleWeight(0)), inner, middleWeight(1)), middleWeight(row));
  }
  return sum;
}

/**
 * Inflates the first `count` patches of an open cage by a stride. Gives, for each patch as nine numbers, its middle, the
 * unit vector along which it heads, and its middle's motion. `withSamples` adds the samples of each patch's slots, and
 * each sample's normal, travel and bending.
 */
export function sweepPatches(
  positions: Doubles,
  corners: Ints,
  count: i32,
  strideMm: f64,
  withSamples: bool,
): Block<usize> {
  openCage(corners, positions.length / 3, countUp(count));
  sampleCage(narrowAll(positions));
  const samples = samplesOfChosen;
  const sampleCount = points.length;
  const paths = allocate<f64>(9 * count);
  const bendings = zeros<f64>(sampleCount);
  const travels = allocate<f64>(sampleCount);
  const motions = allocate<v128>(sampleCount);
  // All ones are a NaN, which marks the samples that have not moved yet.
  travels.fillBytes(255);
  for (let patch = 0; patch < count; patch++) {
    const base = 16 * patch;
    const middle = atMiddle(points, patch);
    let heading = f32x4.splat(0);
    let rises = heading;
    for (let corner = 0; corner < 4; corner++) {
      heading = add(heading, normals[samples[base + innerSlot(corner)]]);
      rises = add(rises, subtract(middle, points[samples[base + sideSlot(corner, 0)]]));
    }
    heading = normalize(heading);
    // A patch bulges by the height of its middle above its corners. Its inner samples bear that.
    const bending = bendingOf(dot(rises, heading) / 4, strideMm);
    for (let corner = 0; corner < 4; corner++) bendings[samples[base + innerSlot(corner)]] = bending;
    for (let slot = base; slot < base + 16; slot++) {
      const sample = samples[slot];
      const p = points[sample];
      const n = normals[sample];
      if (!isNaN(travels[sample])) continue;
      travels[sample] = inflatedTravel(xOf(p), yOf(p), zOf(p), xOf(n), yOf(n), zOf(n), strideMm, bendings[sample]);
      motions[sample] = scale(n, f32(travels[sample]));
    }
    setPoint(paths, 3 * patch, middle);
    setPoint(paths, 3 * patch + 1, heading);
    setPoint(paths, 3 * patch + 2, atMiddle(motions, patch));
  }
  return results(
    paths.address,
    samples.address,
    withSamples ? widenAll(normals).address : 0,
    travels.address,
    bendings.address,
  );
}
