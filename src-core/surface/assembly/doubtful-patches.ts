// Proves of most patches that their triangles cross nothing, without looking at any pair of triangles.
//
// The patches around a corner are its star. If, seen along some direction, all triangles of a star face the viewer and
// its outline goes once round the corner, the star covers no point of the view twice, and so does not cross itself
// (Volino and Magnenat-Thalmann 1994). Any two patches that share no such star must be parted by a plane.
import {
  allocate,
  Bytes,
  IntList,
  Ints,
  minusOnes,
  unset,
  Vectors,
  zeroBytes,
  zeros,
} from '../../kernels/assembly/arrays';
import {
  add,
  addScaled,
  cross,
  dot,
  lesser,
  normalize,
  pointAt,
  subtract,
  xOf,
  yOf,
  zOf,
} from '../../kernels/assembly/vectors';
import { Boxes, buildBoxTree } from '../../mesh/assembly/box-tree';
import { PatchMesh } from './tessellate';

/** A product counts as positive from this share of its factors' squares on, which is 100 times the rounding. */
const MARGIN: f32 = 1e-5;
/** Patches that so many directions do not part are left to the exact search. */
const MOST_DIRECTIONS = 12;
/** Added to a star's count of turns where it has a fault, so that the count is not 1. */
const FAULT = 2;

let mesh = unset<PatchMesh>();
let isSuspect = unset<Bytes>();
/** The star at each corner of each patch. */
let stars = unset<Ints>();
let boxes = unset<Boxes>();
let isDoubtful = unset<Bytes>();

function memberAt(at: i32): v128 {
  return pointAt(mesh.positions, mesh.members[at]);
}

/** Numbers the stars, and gives the direction from which each is seen. */
function viewsOfStars(): Vectors {
  const count = mesh.chosen.length;
  const starOfVertex = minusOnes(mesh.positions.length / 3);
  const views = allocate<v128>(4 * count);
  let starCount = 0;
  for (let first = 0; first < 4 * count; first += 4) {
    const starts = mesh.starts;
    const diagonal = subtract(memberAt(starts[first + 2]), memberAt(starts[first]));
    const normal = normalize(cross(diagonal, subtract(memberAt(starts[first + 3]), memberAt(starts[first + 1]))));
    for (let corner = first; corner < first + 4; corner++) {
      const vertex = mesh.members[starts[corner]];
      if (starOfVertex[vertex] < 0) {
        views[starCount] = f32x4.splat(0);
        starOfVertex[vertex] = starCount++;
      }
      stars[corner] = starOfVertex[vertex];
      views[stars[corner]] = add(views[stars[corner]], normal);
    }
  }
  views.length = starCount;
  for (let star = 0; star < starCount; star++) views[star] = normalize(views[star]);
  return views;
}

/** A bit for each of four directions that all of a patch's triangles face. */
function facedViews(place: i32, a: v128, b: v128, c: v128, d: v128): i32 {
  const positions = mesh.positions;
  const triangles = mesh.triangles;
  const xs = f32x4(xOf(a), xOf(b), xOf(c), xOf(d));
  const ys = f32x4(yOf(a), yOf(b), yOf(c), yOf(d));
  const zs = f32x4(zOf(a), zOf(b), zOf(c), zOf(d));
  let faced = i32x4.splat(-1);
  for (let at = 3 * mesh.firstTriangle[place], end = 3 * mesh.firstTriangle[place + 1]; at < end; at += 3) {
    const corner = pointAt(positions, triangles[at]);
    const u = subtract(pointAt(positions, triangles[at + 1]), corner);
    const v = subtract(pointAt(positions, triangles[at + 2]), corner);
    const normal = cross(u, v);
    const sizes = add(f32x4.abs(u), f32x4.abs(v));
    const along = addScaled(addScaled(f32x4.mul(xs, f32x4.splat(xOf(normal))), ys, yOf(normal)), zs, zOf(normal));
    faced = v128.and(faced, f32x4.gt(along, f32x4.splat(MARGIN * dot(sizes, sizes))));
  }
  return i32x4.bitmask(faced);
}

/** How often the two sides of a patch that lie away from a corner rise through a line from it; FAULT if they turn back. */
function turnsAround(place: i32, corner: i32, view: v128): i32 {
  const centre = memberAt(mesh.starts[4 * place + corner]);
  const across =
    abs(zOf(view)) > abs(xOf(view)) ? f32x4(0, -zOf(view), yOf(view), 0) : f32x4(-yOf(view), xOf(view), 0, 0);
  let turns = 0;
  let isTurning = 1;
  for (let steps = 1; steps <= 2; steps++) {
    const side = (corner + steps) & 3;
    const end = side == 3 ? mesh.rimEnds[place] : mesh.starts[4 * place + side + 1];
    let at = mesh.starts[4 * place + side];
    let from = subtract(memberAt(at), centre);
    let wasBelow = i32(dot(from, across) < 0);
    while (at++ < end) {
      const to = subtract(memberAt(at), centre);
      const isBelow = i32(dot(to, across) < 0);
      isTurning &= i32(dot(cross(from, to), view) > MARGIN * dot(to, to) + MARGIN * dot(from, from));
      turns += wasBelow & ~isBelow;
      from = to;
      wasBelow = isBelow;
    }
  }
  return isTurning ? turns : FAULT;
}

/** Leaves only the numbers of the stars that are proven. Every other corner gets a negative number of its own. */
function proveStars(): void {
  const count = mesh.chosen.length;
  const views = viewsOfStars();
  const turns = zeros<i32>(views.length);
  for (let place = 0; place < count; place++) {
    const first = 4 * place;
    const faced = facedViews(
      place,
      views[stars[first]],
      views[stars[first + 1]],
      views[stars[first + 2]],
      views[stars[first + 3]],
    );
    for (let corner = 0; corner < 4; corner++) {
      const star = stars[first + corner];
      turns[star] += (faced >> corner) & 1 ? turnsAround(place, corner, views[star]) : FAULT;
    }
  }
  for (let corner = 0; corner < 4 * count; corner++) if (turns[stars[corner]] != 1) stars[corner] = -1 - corner;
}

/** The vertex of a patch, measured from `origin`, that lies furthest along a direction. */
function furthest(place: i32, origin: v128, direction: v128): v128 {
  let best = origin;
  let most = f32x4.splat(-Infinity);
  for (let at = mesh.starts[4 * place], end = mesh.starts[4 * place + 4]; at < end; at++) {
    const point = subtract(memberAt(at), origin);
    const height = f32x4.splat(dot(point, direction));
    best = v128.bitselect(point, best, f32x4.gt(height, most));
    most = f32x4.pmax(most, height);
  }
  return best;
}

/** Gilbert's (1966) iteration towards the shortest way from one hull to the other, until it shows a gap. */
function areParted(a: i32, b: i32): bool {
  const origin = memberAt(mesh.starts[4 * a]);
  const extent = subtract(f32x4.pmax(boxes.high(a), boxes.high(b)), f32x4.pmin(boxes.low(a), boxes.low(b)));
  const leastGap = MARGIN * (xOf(extent) + yOf(extent) + zOf(extent));
  const diagonals = add(
    subtract(memberAt(mesh.starts[4 * b]), origin),
    subtract(memberAt(mesh.starts[4 * b + 2]), memberAt(mesh.starts[4 * a + 2])),
  );
  let way = f32x4.mul(diagonals, f32x4.splat(0.5));
  for (let tried = 0; tried < MOST_DIRECTIONS; tried++) {
    const direction = normalize(way);
    const shortest = subtract(furthest(b, origin, f32x4.neg(direction)), furthest(a, origin, direction));
    if (dot(shortest, direction) > leastGap) return true;
    const change = subtract(shortest, way);
    way = addScaled(way, change, lesser<f32>(-dot(way, change) / dot(change, change), 1));
  }
  return false;
}

function starsOf(place: i32): v128 {
  return changetype<Vectors>(stars)[place];
}

function shareStar(a: i32, b: i32): bool {
  const own = starsOf(a);
  const other = starsOf(b);
  const even = v128.or(i32x4.eq(own, other), i32x4.eq(own, v128.shuffle<i32>(other, other, 2, 3, 0, 1)));
  const odd = v128.or(
    i32x4.eq(own, v128.shuffle<i32>(other, other, 1, 2, 3, 0)),
    i32x4.eq(own, v128.shuffle<i32>(other, other, 3, 0, 1, 2)),
  );
  return v128.any_true(v128.or(even, odd));
}

function judgePair(a: i32, b: i32): void {
  if (shareStar(a, b) || isDoubtful[a] & isDoubtful[b]) return;
  if (!(isSuspect[mesh.chosen[a]] | isSuspect[mesh.chosen[b]]) || areParted(a, b)) return;
  isDoubtful[a] = 1;
  isDoubtful[b] = 1;
}

/**
 * The patches among whose triangles lies every crossing that a suspect has a part in. The mesh must be in 32-bit floats,
 * and hold the suspects with every patch that their boxes touch.
 */
export function doubtfulPatches(patchMesh: PatchMesh, suspects: Bytes): Ints {
  mesh = patchMesh;
  isSuspect = suspects;
  const count = mesh.chosen.length;
  stars = allocate<i32>(4 * count);
  proveStars();
  boxes = Boxes.create(count);
  isDoubtful = zeroBytes(count);
  for (let place = 0; place < count; place++) {
    let low = f32x4.splat(Infinity);
    let high = f32x4.splat(-Infinity);
    for (let at = mesh.starts[4 * place], end = mesh.starts[4 * place + 4]; at < end; at++) {
      low = f32x4.pmin(low, memberAt(at));
      high = f32x4.pmax(high, memberAt(at));
    }
    boxes.put(place, low, high);
    isDoubtful[place] = isSuspect[mesh.chosen[place]] & i32(i32x4.bitmask(starsOf(place)) == 15);
  }
  buildBoxTree(boxes).forEachOverlap(judgePair);
  const doubtful = IntList.create();
  for (let place = 0; place < count; place++) if (isDoubtful[place]) doubtful.push(mesh.chosen[place]);
  return doubtful.finish();
}
