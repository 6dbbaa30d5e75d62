// The first stage of the balloon, whose control points are all free. See ../star-balloon.ts.
import { allocate, Block, Doubles, Ints, results, Vectors, zeros } from '../../kernels/assembly/arrays';
import {
  add,
  addScaled,
  dot,
  greater,
  narrowAll,
  pointAt,
  scale,
  setPoint,
  spareOf,
  squaredDistance,
  subtract,
  withSpare,
} from '../../kernels/assembly/vectors';
import { PatchSampler } from '../../surface/assembly/samples';

/** The least cosine between a normal and the ray from the shell's centre. Above 0 the shell cannot cross itself. */
const LEAST_FACING: f32 = 0.4;
/** The least cosine between the normals of neighbouring probes of one patch. */
const LEAST_FLATNESS: f32 = 0.7;
const PROBES_A_SIDE = 5;

/** The mean of each shell's control points. */
function centresOf(points: Vectors, shellOfPoint: Ints, shells: i32): Vectors {
  const centres = zeros<v128>(shells);
  for (let at = 0; at < points.length; at++)
    centres[shellOfPoint[at]] = add(centres[shellOfPoint[at]], withSpare(points[at], 1));
  for (let shell = 0; shell < shells; shell++)
    centres[shell] = withSpare(scale(centres[shell], 1 / spareOf(centres[shell])), 0);
  return centres;
}

function areApart(points: Vectors, shellOfPoint: Ints, centres: Vectors): bool {
  const radii = zeros<f32>(centres.length);
  for (let at = 0; at < points.length; at++) {
    const shell = shellOfPoint[at];
    radii[shell] = greater(radii[shell], sqrt(squaredDistance(points[at], centres[shell])));
  }
  for (let a = 0; a < centres.length; a++) {
    for (let b = 0; b < a; b++) if (sqrt(squaredDistance(centres[a], centres[b])) <= radii[a] + radii[b]) return false;
  }
  return true;
}

function cosine(a: v128, b: v128): f32 {
  return dot(a, b) / (sqrt(dot(a, a)) * sqrt(dot(b, b)));
}

/** Whether every shell is star-shaped and unwrinkled, and no two are within each other's reach. */
export function isUndistorted(surfacePoints: Doubles, patches: Ints, shellOfPoint: Ints, shells: i32): bool {
  const points = narrowAll(surfacePoints);
  const centres = centresOf(points, shellOfPoint, shells);
  if (!areApart(points, shellOfPoint, centres)) return false;
  const prober = PatchSampler.regular(PROBES_A_SIDE);
  for (let patch = 0; patch < patches.length / 16; patch++) {
    prober.sample(surfacePoints, patches, patch);
    const centre = centres[shellOfPoint[patches[16 * patch]]];
    for (let probe = 0; probe < PROBES_A_SIDE * PROBES_A_SIDE; probe++) {
      const normal = pointAt(prober.areaNormals, probe);
      const before = probe < PROBES_A_SIDE ? max(probe - 1, 0) : probe - PROBES_A_SIDE;
      if (!(cosine(normal, subtract(pointAt(prober.points, probe), centre)) > LEAST_FACING)) return false;
      if (!(cosine(normal, pointAt(prober.areaNormals, before)) > LEAST_FLATNESS)) return false;
    }
  }
  return true;
}

/** Adds the way between two samples to both their sums, whose spare lanes count the weights. */
function link(points: Vectors, sums: Vectors, from: i32, to: i32, weight: f32): void {
  const way = subtract(points[to], points[from]);
  sums[from] = addScaled(sums[from], withSpare(way, 1), weight);
  sums[to] = addScaled(sums[to], withSpare(f32x4.neg(way), 1), weight);
}

/**
 * Gives half of the way from each sample to its neighbours' mean, in two parts. The slide along the surface keeps the
 * samples evenly spread, and the bulge is what stiffness works against.
 */
export function waysToNeighbours(samplePoints: Doubles, normals: Doubles, patches: Ints): Block<usize> {
  const points = narrowAll(samplePoints);
  const count = points.length;
  const sums = zeros<v128>(count);
  for (let base = 0; base < patches.length; base += 16) {
    for (let line = 0; line < 4; line++) {
      // Two patches hold each link along a side.
      const weight: f32 = line % 3 == 0 ? 0.5 : 1;
      for (let k = 0; k < 3; k++) {
        link(points, sums, patches[base + 4 * line + k], patches[base + 4 * line + k + 1], weight);
        link(points, sums, patches[base + 4 * k + line], patches[base + 4 * k + line + 4], weight);
      }
    }
  }
  const slides = allocate<f64>(3 * count);
  const bulges = allocate<f64>(count);
  for (let sample = 0; sample < count; sample++) {
    const way = scale(sums[sample], 0.5 / spareOf(sums[sample]));
    const normal = pointAt(normals, sample);
    bulges[sample] = -dot(way, normal);
    setPoint(slides, sample, addScaled(way, normal, -dot(way, normal)));
  }
  return results(slides.address, bulges.address);
}
