import { allocate, Bytes, Doubles, Floats, Ints, unset, Vectors, zeros } from '../../kernels/assembly/arrays';
import {
  add,
  addScaled,
  cross,
  dot,
  greater,
  lesser,
  narrow,
  scale,
  spareOf,
  xOf,
  yOf,
  zOf,
} from '../../kernels/assembly/vectors';
import { xyAt, zAt } from './nets';

const MOST_DIVISIONS = 255;
/** Below this cosine between Su and Sv, either diagonal of a cell may be the shorter. */
const LEAST_SKEW: f32 = 0.1;
/** Nine probes fill three vectors, whose other lanes stay 0. */
const PROBE_LANES = 12;

/** A patch's control points in chords, from its first one. */
let net = unset<Vectors>();
/** For each of three probes along a direction, the weights of a cubic's value, slope and bend. */
let weights = unset<Vectors>();
/** The net blended along u by those three. */
let curves = unset<Vectors>();
/** L, M and N of the second fundamental form over 8 chords, and the sign of the skew or 0: each for every probe. */
let forms = unset<Floats>();

function blend(by: v128, entries: Vectors, first: i32, stride: i32): v128 {
  const near = addScaled(scale(entries[first], xOf(by)), entries[first + stride], yOf(by));
  return add(near, addScaled(scale(entries[first + 2 * stride], zOf(by)), entries[first + 3 * stride], spareOf(by)));
}

/** Curvature is probed at the middles of a patch's thirds: a triangle's error averages it over the triangle. */
function prepareProbes(): void {
  net = allocate<v128>(16);
  weights = allocate<v128>(9);
  curves = allocate<v128>(12);
  forms = zeros<f32>(4 * PROBE_LANES);
  for (let probe = 0; probe < 3; probe++) {
    const t = (f32(probe) + 0.5) / 3;
    const s: f32 = 1 - t;
    weights[3 * probe] = f32x4(s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t);
    weights[3 * probe + 1] = f32x4(-3 * s * s, 3 * s * (s - 2 * t), 3 * t * (2 * s - t), 3 * t * t);
    weights[3 * probe + 2] = f32x4(6 * s, 6 * (t - 2 * s), 6 * (s - 2 * t), 6 * t);
  }
}

function probeForms(): void {
  for (let i = 0; i < 3; i++) {
    for (let order = 0; order < 3; order++) {
      const by = weights[3 * i + order];
      for (let j = 0; j < 4; j++) curves[4 * order + j] = inline.always(blend(by, net, j, 4));
    }
    for (let j = 0; j < 3; j++) {
      const value = weights[3 * j];
      const slope = weights[3 * j + 1];
      const bend = weights[3 * j + 2];
      const alongU = inline.always(blend(value, curves, 4, 1));
      const alongV = inline.always(blend(slope, curves, 0, 1));
      const normal = cross(alongU, alongV);
      const area = sqrt(dot(normal, normal));
      const skew = dot(alongU, alongV);
      const unit = scale(normal, area > 0 ? 1 / (8 * area) : 0);
      const probe = 3 * i + j;
      forms[probe] = dot(inline.always(blend(value, curves, 8, 1)), unit);
      forms[PROBE_LANES + probe] = dot(inline.always(blend(slope, curves, 4, 1)), unit);
      forms[2 * PROBE_LANES + probe] = dot(inline.always(blend(bend, curves, 0, 1)), unit);
      forms[3 * PROBE_LANES + probe] = copysign<f32>(f32(i32(abs(skew) > LEAST_SKEW * area)), skew);
    }
  }
}

/** Four probes' entries of L (0), M (1), N (2) or the skew (3). */
function formOf(kind: i32, group: i32): v128 {
  return changetype<Vectors>(forms)[3 * kind + group];
}

function largestLane(lanes: v128): f32 {
  const halves = f32x4.pmax(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return xOf(f32x4.pmax(halves, v128.shuffle<f32>(halves, halves, 1, 0, 1, 0)));
}

/** The parts that L or N alone asks for. */
function leastParts(kind: i32): i32 {
  let most = f32x4.splat(1);
  for (let group = 0; group < 3; group++) most = f32x4.pmax(most, f32x4.abs(formOf(kind, group)));
  return i32(lesser<f32>(ceil(sqrt(largestLane(most))), f32(MOST_DIVISIONS)));
}

/**
 * The largest error, in chords, of cells du x dv cut along their shorter diagonal. The middle of an edge (du, dv) lies
 * (L du² + 2M du dv + N dv²) / 8 off the patch, and a triangle's centroid 4/9 of the sum of that over its edges.
 */
function errorOf(partsU: i32, partsV: i32): f32 {
  const du: f32 = 1 / f32(partsU);
  const dv: f32 = 1 / f32(partsV);
  const zero = f32x4.splat(0);
  let most = zero;
  for (let group = 0; group < 3; group++) {
    const alongU = scale(formOf(0, group), du * du);
    const twist = scale(formOf(1, group), 2 * du * dv);
    const alongV = scale(formOf(2, group), dv * dv);
    const sides = add(alongU, alongV);
    const worse = v128.bitselect(f32x4.splat(-1), f32x4.splat(1), f32x4.gt(f32x4.mul(twist, sides), zero));
    const skew = v128.bitselect(worse, formOf(3, group), f32x4.eq(formOf(3, group), zero));
    const diagonal = f32x4.sub(sides, f32x4.mul(skew, twist));
    const onEdges = f32x4.pmax(f32x4.pmax(f32x4.abs(alongU), f32x4.abs(alongV)), f32x4.abs(diagonal));
    most = f32x4.pmax(most, f32x4.pmax(onEdges, scale(f32x4.abs(add(sides, diagonal)), 4.0 / 9)));
  }
  return largestLane(most);
}

function planPatch(patch: i32, divisions: Bytes): void {
  probeForms();
  let partsU = leastParts(0);
  let partsV = leastParts(2);
  for (let error = errorOf(partsU, partsV); error > 1 && greater(partsU, partsV) < MOST_DIVISIONS;) {
    const finerU = errorOf(partsU + 1, partsV);
    const finerV = errorOf(partsU, partsV + 1);
    // Whichever removes more error for each triangle added; where neither helps, the coarser direction.
    const lead = (error - finerU) * f32(partsU) - (error - finerV) * f32(partsV);
    const takesU = lesser(finerU, finerV) < error ? lead >= 0 : partsU <= partsV;
    if (takesU) partsU++;
    else partsV++;
    error = takesU ? finerU : finerV;
  }
  divisions[2 * patch] = partsU;
  divisions[2 * patch + 1] = partsV;
}

/** Sets the parts along u and v of the patches that `isChosen` marks, or of all if it is 0. */
export function planDivisions(points: Doubles, patches: Ints, chord: f64, divisions: Bytes, isChosen: Bytes): void {
  prepareProbes();
  const perChord = f64x2.splat(1 / chord);
  for (let patch = 0; patch < patches.length / 16; patch++) {
    if (changetype<usize>(isChosen) && !isChosen[patch]) continue;
    const firstXy = xyAt(points, patches[16 * patch]);
    const firstZ = zAt(points, patches[16 * patch]);
    for (let slot = 0; slot < 16; slot++) {
      const point = patches[16 * patch + slot];
      const xy = f64x2.sub(xyAt(points, point), firstXy);
      const z = f64x2.sub(zAt(points, point), firstZ);
      net[slot] = narrow(f64x2.mul(xy, perChord), f64x2.mul(z, perChord));
    }
    planPatch(patch, divisions);
  }
}
