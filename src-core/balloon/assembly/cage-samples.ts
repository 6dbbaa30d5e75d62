// Samples the patches of one cage, as `CagePatches` derives them, in 32-bit floats. The samples are the patches' corners,
// which come first, and the other twelve nodes of each of the chosen patches.
import {
  allocate,
  Block,
  Bytes,
  Doubles,
  Ints,
  mark,
  minusOnes,
  release,
  results,
  unset,
  Vectors,
  zeroBytes,
} from '../../kernels/assembly/arrays';
import { add, addScaled, cross, narrowAll, normalize, scale, subtract, widenAll } from '../../kernels/assembly/vectors';
import { oppositeHalfEdges, sideAfter } from '../../mesh/assembly/half-edges';
import { innerSlot, sideSlot } from '../../surface/assembly/nets';

export let corners = unset<Ints>();
export let valences = unset<Bytes>();
export let vertexCount: i32;
export let chosenQuads = unset<Ints>();
/** The sample at slot s of chosen quad number n is samplesOfChosen[16n + s]. */
export let samplesOfChosen = unset<Ints>();
export let points = unset<Vectors>();
/** Unit normals; on a seam, the mean of those of the patches that meet there. */
export let normals = unset<Vectors>();
let opposite = unset<Ints>();
/** The inner control point beside the origin of each half-edge. */
let innerPoints = unset<Vectors>();
let net = unset<Vectors>();

/** The cage may be open, as long as every corner of a chosen quad has all its quads. */
export function openCage(cageCorners: Ints, vertices: i32, chosen: Ints): void {
  corners = cageCorners;
  vertexCount = vertices;
  chosenQuads = chosen;
  opposite = oppositeHalfEdges(corners, vertices);
  valences = zeroBytes(vertices);
  for (let corner = 0; corner < corners.length; corner++) valences[corners[corner]] += 1;
  samplesOfChosen = allocate<i32>(16 * chosen.length);
  const top = mark();
  /** The sample a third of the way along each half-edge. The one after it is its opposite's. */
  const thirds = minusOnes(corners.length);
  let count = vertices;
  for (let at = 0; at < 4 * chosen.length; at++) {
    const side = at & 3;
    const base = 4 * (at - side);
    const halfEdge = 4 * chosen[at >> 2] + side;
    if (thirds[halfEdge] < 0) {
      thirds[halfEdge] = count++;
      thirds[opposite[halfEdge]] = count++;
    }
    samplesOfChosen[base + sideSlot(side, 0)] = corners[halfEdge];
    samplesOfChosen[base + sideSlot(side, 1)] = thirds[halfEdge];
    samplesOfChosen[base + sideSlot(side, 2)] = thirds[opposite[halfEdge]];
    samplesOfChosen[base + innerSlot(side)] = count++;
  }
  release(top);
  innerPoints = allocate<v128>(corners.length);
  points = allocate<v128>(count);
  normals = allocate<v128>(count);
  net = allocate<v128>(16);
}

function setInnerPoint(halfEdge: i32, vertex: v128, neighbours: v128, facing: v128): void {
  const valence = f32(valences[corners[halfEdge]]);
  const inner = scale(add(addScaled(facing, vertex, valence), add(neighbours, neighbours)), 1 / (valence + 5));
  innerPoints[halfEdge] = inner;
  points[corners[halfEdge]] = addScaled(points[corners[halfEdge]], inner, 1 / valence);
}

function middle(a: v128, b: v128): v128 {
  return scale(add(a, b), 0.5);
}

function sampleCorners(positions: Vectors): void {
  const count = corners.length;
  const inner = innerPoints;
  const origin = corners;
  const across = opposite;
  memory.fill(points.address, 0, 16 * vertexCount);
  for (let at = 0; at < count; at += 4) {
    const a = positions[origin[at]];
    const b = positions[origin[at + 1]];
    const c = positions[origin[at + 2]];
    const d = positions[origin[at + 3]];
    inline.always(setInnerPoint(at, a, add(b, d), c));
    inline.always(setInnerPoint(at + 1, b, add(a, c), d));
    inline.always(setInnerPoint(at + 2, c, add(b, d), a));
    inline.always(setInnerPoint(at + 3, d, add(a, c), b));
  }
  for (let halfEdge = 0; halfEdge < count; halfEdge++) {
    const left = across[halfEdge];
    const right = across[sideAfter(halfEdge, 3)];
    const vertex = origin[halfEdge];
    if ((left | right) < 0) continue;
    const leaving = subtract(middle(inner[halfEdge], inner[sideAfter(left, 1)]), points[vertex]);
    const arriving = subtract(middle(inner[halfEdge], inner[right]), points[vertex]);
    normals[vertex] = add(normals[vertex], cross(leaving, arriving));
  }
}

function setNetSide(quad: i32, side: i32): void {
  const halfEdge = 4 * quad + side;
  const other = opposite[halfEdge];
  const inner = innerPoints;
  net[inline.always(sideSlot(side, 0))] = points[corners[halfEdge]];
  net[inline.always(sideSlot(side, 1))] = middle(inner[halfEdge], inner[sideAfter(other, 1)]);
  net[inline.always(sideSlot(side, 2))] = middle(inner[sideAfter(halfEdge, 1)], inner[other]);
  net[inline.always(innerSlot(side))] = inner[halfEdge];
}

/** A cubic's value a third of the way from a to d. */
function third(a: v128, b: v128, c: v128, d: v128): v128 {
  return add(addScaled(scale(a, 8.0 / 27), b, 12.0 / 27), addScaled(scale(d, 1.0 / 27), c, 6.0 / 27));
}

/** A third of its slope there, in which b has no part. */
function thirdSlope(a: v128, c: v128, d: v128): v128 {
  return addScaled(scale(subtract(c, a), 1.0 / 3), subtract(d, a), 1.0 / 9);
}

function addSample(sample: i32, point: v128, alongU: v128, alongV: v128): void {
  points[sample] = point;
  normals[sample] = add(normals[sample], cross(alongU, alongV));
}

/** Samples the curve along v with the control points a to d, which rise along u by da to dd. */
function sampleRow(
  first: i32,
  hasEnds: bool,
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  da: v128,
  db: v128,
  dc: v128,
  dd: v128,
): void {
  const samples = samplesOfChosen;
  inline.always(addSample(samples[first + 1], third(a, b, c, d), third(da, db, dc, dd), thirdSlope(a, c, d)));
  inline.always(
    addSample(samples[first + 2], third(d, c, b, a), third(dd, dc, db, da), f32x4.neg(thirdSlope(d, b, a))),
  );
  if (!hasEnds) return;
  inline.always(addSample(samples[first], a, da, subtract(b, a)));
  inline.always(addSample(samples[first + 3], d, dd, subtract(d, c)));
}

/** The row on a side of the patch, between the net's rows `low` and `low + 1`, and on row `on` of them. */
function sampleOuterRow(base: i32, on: i32, low: i32): void {
  const p = net;
  const at = 4 * on;
  const from = 4 * low;
  const da = subtract(p[from + 4], p[from]);
  const db = subtract(p[from + 5], p[from + 1]);
  const dc = subtract(p[from + 6], p[from + 2]);
  const dd = subtract(p[from + 7], p[from + 3]);
  inline.always(sampleRow(base + at, false, p[at], p[at + 1], p[at + 2], p[at + 3], da, db, dc, dd));
}

function columnAt(first: i32, step: i32): v128 {
  return third(net[first], net[first + step], net[first + 2 * step], net[first + 3 * step]);
}

function columnRise(first: i32, step: i32): v128 {
  return scale(thirdSlope(net[first], net[first + 2 * step], net[first + 3 * step]), f32(step >> 2));
}

/** The row a third of the way in from the net's slot `at`, from which its rows lie `step` slots apart. */
function sampleInnerRow(base: i32, at: i32, step: i32): void {
  inline.always(
    sampleRow(
      base + at + step,
      true,
      columnAt(at, step),
      columnAt(at + 1, step),
      columnAt(at + 2, step),
      columnAt(at + 3, step),
      columnRise(at, step),
      columnRise(at + 1, step),
      columnRise(at + 2, step),
      columnRise(at + 3, step),
    ),
  );
}

function samplePatch(chosen: i32): void {
  const quad = chosenQuads[chosen];
  const base = 16 * chosen;
  inline.always(setNetSide(quad, 0));
  inline.always(setNetSide(quad, 1));
  inline.always(setNetSide(quad, 2));
  inline.always(setNetSide(quad, 3));
  sampleOuterRow(base, 0, 0);
  sampleInnerRow(base, 0, 4);
  sampleInnerRow(base, 12, -4);
  sampleOuterRow(base, 3, 2);
}

/** Overwrites the samples with those of the cage with these vertices. Gives their points. */
export function sampleCage(positions: Vectors): Vectors {
  const all = normals.fillBytes(0);
  const count = all.length;
  sampleCorners(positions);
  for (let chosen = 0; chosen < chosenQuads.length; chosen++) samplePatch(chosen);
  for (let sample = 0; sample < count; sample++) all[sample] = normalize(all[sample]);
  return points;
}

/** Gives the samples' points and normals as flat arrays. */
export function cageSamples(positions: Doubles): Block<usize> {
  sampleCage(narrowAll(positions));
  return results(widenAll(points).address, widenAll(normals).address);
}
