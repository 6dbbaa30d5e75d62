// Each vertex that goes becomes a witness on its nearest triangle. An exchange of triangles is refused if it would leave a
// witness out of reach of the new ones, or facing away from them.
import { allocate, allocateBytes, Floats, Ints, minusOnes } from '../../../../kernels/assembly/arrays';
import {
  add,
  addScaled,
  clamp,
  cross,
  dot,
  greater,
  scale,
  squaredDistance,
  subtract,
} from '../../../../kernels/assembly/vectors';
import { ahead, attach, corners, detach, firstCorner, nextOfFan, normals, points, valences } from './triangles';

/**
 * Curved patches make up for much of a flat triangle's error. A vertex may lie this far from its triangle where the
 * surface is rough, and up to a share of its radius of curvature where it is smooth.
 */
const LEAST_REACH: f32 = 3.5;
const MOST_REACH: f32 = 30;
const RADIUS_SHARE: f32 = 0.5;
/** The least cosines between a triangle's normal and each of its witnesses', and its corners' on average. */
const WITNESS_FACING: f32 = 0.2;
const CORNER_FACING: f32 = 0.3;
const TINY: f32 = 1e-30;

/** A triangle that an exchange proposes, with its first corner, its sides from there and their products. */
@unmanaged
class Proposed {
  origin: v128;
  side0: v128;
  side1: v128;
  normal: v128;
  product00: f32;
  product01: f32;
  product11: f32;
  a: i32;
  b: i32;
  c: i32;
}

let squaredReaches = changetype<Floats>(0);
/** A triangle's witnesses are firstWitness[triangle], nextWitness[that] and so on until -1. */
let firstWitness = changetype<Ints>(0);
let nextWitness = changetype<Ints>(0);
/** The exchange in hand: the triangles that go, those that come, and each witness with the one that takes it. */
let old = changetype<Ints>(0);
let oldCount = 0;
let proposals: usize = 0;
let proposedCount = 0;
let moves = changetype<Ints>(0);

/** The radius of curvature, from how fast the normal turns towards the neighbours. */
function radiusAt(vertex: i32): f32 {
  let lengths: f32 = 0;
  let turns = TINY;
  for (let corner = firstCorner[vertex]; corner >= 0; corner = nextOfFan[corner]) {
    lengths += squaredDistance(points[ahead(corner)], points[vertex]);
    turns += squaredDistance(normals[ahead(corner)], normals[vertex]);
  }
  return sqrt(lengths / turns);
}

export function prepareWitnesses(boldness: f32): void {
  // No edit raises a valence much beyond the highest.
  let room = 16;
  squaredReaches = allocate<f32>(points.length);
  for (let vertex = 0; vertex < points.length; vertex++) {
    const reach = boldness * clamp(RADIUS_SHARE * radiusAt(vertex), LEAST_REACH, MOST_REACH);
    squaredReaches[vertex] = reach * reach;
    room = greater(room, valences[vertex] + 8);
  }
  firstWitness = minusOnes(corners.length / 3);
  nextWitness = allocate<i32>(points.length);
  moves = allocate<i32>(2 * points.length);
  old = allocate<i32>(room);
  proposals = allocateBytes(u64(room) * offsetof<Proposed>());
}

function proposed(index: i32): Proposed {
  return changetype<Proposed>(proposals + <usize>index * offsetof<Proposed>());
}

/** 1 for an equilateral triangle, and 0 for a flat one. */
export function stoutness(a: i32, b: i32, c: i32): f32 {
  const side0 = subtract(points[b], points[a]);
  const side1 = subtract(points[c], points[a]);
  const area = cross(side0, side1);
  return sqrt(dot(area, area) * 3) / (dot(side0, side0) + dot(side1, side1) - dot(side0, side1) + TINY);
}

export function beginExchange(): void {
  oldCount = proposedCount = 0;
}

export function retire(corner: i32): void {
  old[oldCount++] = corner / 3;
}

/** Adds a triangle to the exchange. False if it is less stout than that, or does not face the way of its corners. */
export function propose(a: i32, b: i32, c: i32, leastStoutness: f32): bool {
  if (stoutness(a, b, c) < leastStoutness) return false;
  const triangle = proposed(proposedCount++);
  triangle.a = a;
  triangle.b = b;
  triangle.c = c;
  const side0 = subtract(points[b], points[a]);
  const side1 = subtract(points[c], points[a]);
  const area = cross(side0, side1);
  triangle.origin = points[a];
  triangle.side0 = side0;
  triangle.side1 = side1;
  triangle.normal = scale(area, 1 / sqrt(dot(area, area) + TINY));
  triangle.product00 = dot(side0, side0);
  triangle.product01 = dot(side0, side1);
  triangle.product11 = dot(side1, side1);
  return dot(triangle.normal, add(add(normals[a], normals[b]), normals[c])) >= CORNER_FACING * 3;
}

function squaredToSegment(offset: v128, side: v128): f32 {
  const gap = addScaled(offset, side, -clamp<f32>(dot(offset, side) / dot(side, side), 0, 1));
  return dot(gap, gap);
}

/** The proposed triangle that takes a witness, or -1 if none will. */
function homeOf(witness: i32): i32 {
  let least = squaredReaches[witness];
  let home = -1;
  for (let index = 0; index < proposedCount; index++) {
    const triangle = proposed(index);
    const offset = subtract(points[witness], triangle.origin);
    const height = dot(offset, triangle.normal);
    let squared = height * height;
    if (squared >= least || dot(triangle.normal, normals[witness]) < WITNESS_FACING) continue;
    const along0 = dot(offset, triangle.side0);
    const along1 = dot(offset, triangle.side1);
    const s = triangle.product11 * along0 - triangle.product01 * along1;
    const t = triangle.product00 * along1 - triangle.product01 * along0;
    if (t < 0) squared = squaredToSegment(offset, triangle.side0);
    else if (s < 0) squared = squaredToSegment(offset, triangle.side1);
    else if (s + t > triangle.product00 * triangle.product11 - triangle.product01 * triangle.product01) {
      squared = squaredToSegment(subtract(offset, triangle.side0), subtract(triangle.side1, triangle.side0));
    }
    if (!(squared < least)) continue;
    least = squared;
    home = index;
  }
  return home;
}

/** Makes the exchange if every witness finds a home, with the vertex that goes among them, unless that is -1. */
export function exchange(gone: i32, round: i32): bool {
  let moved = 0;
  if (gone >= 0) nextWitness[gone] = -1;
  for (let index = -1; index < oldCount; index++) {
    for (let witness = index < 0 ? gone : firstWitness[old[index]]; witness >= 0; witness = nextWitness[witness]) {
      const home = homeOf(witness);
      if (home < 0) return false;
      moves[moved++] = witness;
      moves[moved++] = old[home];
    }
  }
  for (let index = 0; index < oldCount; index++) {
    const first = 3 * old[index];
    for (let corner = first; corner < first + 3; corner++) detach(corner, round);
    firstWitness[old[index]] = -1;
    corners[first] = -1;
    if (index >= proposedCount) continue;
    corners[first] = proposed(index).a;
    corners[first + 1] = proposed(index).b;
    corners[first + 2] = proposed(index).c;
    for (let corner = first; corner < first + 3; corner++) attach(corner);
  }
  for (let at = 0; at < moved; at += 2) {
    nextWitness[moves[at]] = firstWitness[moves[at + 1]];
    firstWitness[moves[at + 1]] = moves[at];
  }
  return true;
}
