import {
  allocate,
  Block,
  Bytes,
  copyOf,
  countUp,
  Doubles,
  Floats,
  Ints,
  results,
  unset,
  Vectors,
  zeroBytes,
} from '../../kernels/assembly/arrays';
import { add, greater, narrowAll, scale, setPoint, squaredDistance } from '../../kernels/assembly/vectors';
import { QuadEditor } from '../../mesh/assembly/quad-editor';
import { nearestOnGround, ontoGround, openGround } from './calm-field';

/** The last passes even out the valences. Cut short at 14, they left a fold in 18% of the cages of a hollow ball. */
const MOST_PASSES = 30;
/** Passes end when one removes less than this share of the quads. */
const LEAST_GAIN = 0.015;
/** A quad is merged away when its side is below this share of the size allowed there. */
const SMALL_SHARE: f32 = 0.75;
/** The ground counts as calm where it allows patches this many times as large as the cage's own. */
const CALM_SIZE: f32 = 1.3;
const MOST_VALENCE = 7;

let mesh = unset<QuadEditor>();
let positions = unset<Vectors>();
/** The size allowed at each vertex of the ground, and at each vertex of the cage. */
let groundSizes = unset<Floats>();
let sizes = unset<Floats>();
let calmMm: f32;
/** The vertex of the ground nearest to each vertex. */
let grounds = unset<Ints>();
/** The pass in which each vertex was last part of an edit; 0 for never. */
let editedIn = unset<Bytes>();
let pass: i32;

function allowedMm(quad: i32): f32 {
  const origin = mesh.origin;
  const at = 4 * quad;
  // Sizes are not negative, so their bits are in the same order.
  const bits = changetype<Ints>(sizes);
  return reinterpret<f32>(
    min(min(bits[origin[at]], bits[origin[at + 1]]), min(bits[origin[at + 2]], bits[origin[at + 3]])),
  );
}

function squared(a: i32, b: i32): f32 {
  return squaredDistance(positions[a], positions[b]);
}

function collapseIfSmall(quad: i32): void {
  const origin = mesh.origin;
  const valences = mesh.valences;
  const at = 4 * quad;
  const first = squared(origin[at], origin[at + 2]);
  const second = squared(origin[at + 1], origin[at + 3]);
  const smallMm = SMALL_SHARE * allowedMm(quad);
  // A square's side squared is half its diagonal's.
  if ((first + second) / 4 > smallMm * smallMm) return;
  const excess = valences[origin[at]] + valences[origin[at + 2]] - valences[origin[at + 1]] - valences[origin[at + 3]];
  const halfEdge = at + i32(first * (1 + 0.2 * f32(excess)) > second);
  const a = origin[halfEdge];
  const b = mesh.cornerAfter(halfEdge, 1);
  const c = origin[halfEdge ^ 2];
  const d = mesh.cornerAfter(halfEdge, 3);
  if (editedIn[a] == pass || editedIn[c] == pass || valences[a] + valences[c] - 2 > MOST_VALENCE) return;
  if (!mesh.collapse(halfEdge)) return;
  positions[a] = scale(add(positions[a], positions[c]), 0.5);
  editedIn[a] = pass;
  editedIn[b] = pass;
  editedIn[d] = pass;
}

/** Turns an edge where that brings valences nearer to 4 without stretching it, or shortens it at no cost to them. */
function rotateIfBetter(halfEdge: i32, other: i32, a: i32, b: i32): void {
  const valences = mesh.valences;
  for (let steps = 1; steps <= 2; steps++) {
    const c = mesh.cornerAfter(halfEdge, steps + 1);
    const d = mesh.cornerAfter(other, steps + 1);
    // Half the change in the sum of (valence - 4)² as a and b lose an edge, and c and d gain one.
    const cost = 2 + valences[c] + valences[d] - valences[a] - valences[b];
    if (cost > 0) continue;
    if (allowedMm(other >> 2) <= calmMm) return;
    // A cluster of low valences shrinks to a blister that folds. Only a far longer edge opens its neck.
    const sizeMm = allowedMm(halfEdge >> 2);
    const room = cost < 0 ? greater(6 * squared(a, b), sizeMm * sizeMm) : squared(a, b);
    if (squared(c, d) > room || !mesh.rotate(halfEdge, steps)) continue;
    editedIn[a] = pass;
    editedIn[b] = pass;
    editedIn[c] = pass;
    editedIn[d] = pass;
    return;
  }
}

function rotateEdges(quads: Ints): void {
  const origin = mesh.origin;
  const opposite = mesh.opposite;
  const valences = mesh.valences;
  for (let at = 0, count = 4 * quads.length; at < count; at++) {
    const halfEdge = 4 * quads[at >> 2] + (at & 3);
    const other = opposite[halfEdge];
    const a = origin[halfEdge];
    const b = origin[other];
    if (i32(other > halfEdge) & i32(valences[a] + valences[b] >= 9)) rotateIfBetter(halfEdge, other, a, b);
  }
}

/** Moves each lately edited vertex to the mean of its neighbours, and back onto the ground. */
function relax(vertices: Ints): void {
  const editor = mesh;
  const p = positions;
  const since = max(pass - 1, 1);
  for (let at = 0; at < vertices.length; at++) {
    const vertex = vertices[at];
    const valence = editor.valences[vertex];
    if (editedIn[vertex] < since) continue;
    let sum = f32x4.splat(0);
    for (let left = valence, out = editor.leaving[vertex]; left > 0; left--, out = editor.turn(out)) {
      sum = add(sum, p[editor.cornerAfter(out, 1)]);
    }
    const mean = scale(sum, 1 / f32(valence));
    const ground = nearestOnGround(mean, grounds[vertex]);
    grounds[vertex] = ground;
    sizes[vertex] = groundSizes[ground];
    p[vertex] = ontoGround(mean, ground);
  }
}

function keepOnly(items: Ints, stays: (item: i32) => bool): void {
  let kept = 0;
  for (let at = 0; at < items.length; at++) {
    items[kept] = items[at];
    kept += i32(stays(items[at]));
  }
  items.length = kept;
}

/** Gives the positions, the corners and each vertex's origin. A vertex that was never edited keeps all its bits. */
function compact(given: Doubles, vertices: Ints): Block<usize> {
  const count = vertices.length;
  const corners = mesh.origin;
  const kept = allocate<f64>(3 * count);
  const renumbered = allocate<i32>(positions.length);
  for (let at = 0; at < count; at++) {
    const vertex = vertices[at];
    renumbered[vertex] = at;
    if (editedIn[vertex]) setPoint(kept, at, positions[vertex]);
    else for (let c = 0; c < 3; c++) kept[3 * at + c] = given[3 * vertex + c];
    vertices[at] = editedIn[vertex] ? -1 : vertex;
  }
  let used = 0;
  for (let at = 0; at < corners.length; at++) if (corners[at] >= 0) corners[used++] = renumbered[corners[at]];
  corners.length = used;
  return results(kept.address, corners.address, vertices.address);
}

/** See `mergeCalmQuads` in ../adapt/merge.ts. */
export function mergeCalmQuads(
  given: Doubles,
  corners: Ints,
  pinned: Block<u8>,
  quadMm: f32,
  largestMm: f32,
): Block<usize> {
  const ground = narrowAll(given);
  const count = ground.length;
  groundSizes = openGround(ground, corners, largestMm);
  for (let vertex = 0; vertex < min(pinned.length, count); vertex++) if (pinned[vertex]) groundSizes[vertex] = 0;
  sizes = copyOf(groundSizes);
  positions = copyOf(ground);
  calmMm = CALM_SIZE * quadMm;
  grounds = countUp(count);
  editedIn = zeroBytes(count);
  mesh = QuadEditor.create(corners, count);
  const quads = countUp(corners.length / 4);
  const vertices = countUp(count);
  keepOnly(quads, (quad: i32): bool => allowedMm(quad) > calmMm);
  for (pass = 1; pass <= MOST_PASSES; pass++) {
    const before = quads.length;
    for (let at = 0; at < before; at++) collapseIfSmall(quads[at]);
    keepOnly(quads, (quad: i32): bool => mesh.origin[4 * quad] >= 0);
    keepOnly(vertices, (vertex: i32): bool => mesh.valences[vertex] > 0);
    rotateEdges(quads);
    relax(vertices);
    if (f64(before - quads.length) <= LEAST_GAIN * before) break;
  }
  return compact(given, vertices);
}
