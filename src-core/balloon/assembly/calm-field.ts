// A fine cage as the ground on which a coarser one is laid: where it lies, and how large patches may be there.
import { allocate, Floats, Ints, unset, Vectors, zeros } from '../../kernels/assembly/arrays';
import {
  add,
  addScaled,
  cross,
  dot,
  lesser,
  normalize,
  squaredDistance,
  subtract,
} from '../../kernels/assembly/vectors';
import { sideAfter } from '../../mesh/assembly/half-edges';

/** The angle, in radians, through which the surface may turn across one patch. */
const TURN: f32 = 0.44;
/** How fast the size may grow with distance, so that neighbouring patches stay alike. */
const GRADING: f32 = 0.5;

let positions = unset<Vectors>();
let normals = unset<Vectors>();
/** The neighbours of vertex v are neighbours[start[v] .. start[v + 1] - 1]. */
let start = unset<Ints>();
let neighbours = unset<Ints>();

function link(corners: Ints): void {
  start = zeros<i32>(positions.length + 2);
  neighbours = allocate<i32>(corners.length);
  for (let at = 0; at < corners.length; at++) start[corners[at] + 2] += 1;
  for (let vertex = 2; vertex < start.length; vertex++) start[vertex] += start[vertex - 1];
  for (let at = 0; at < corners.length; at++) {
    const place = start[corners[at] + 1];
    start[corners[at] + 1] = place + 1;
    neighbours[place] = corners[sideAfter(at, 1)];
  }
}

function findNormals(corners: Ints): void {
  const count = positions.length;
  const p = positions;
  const rough = zeros<v128>(count);
  for (let at = 0; at < corners.length; at += 4) {
    // The cross product of a quad's diagonals is twice its area vector.
    const area = cross(subtract(p[corners[at + 2]], p[corners[at]]), subtract(p[corners[at + 3]], p[corners[at + 1]]));
    for (let corner = at; corner < at + 4; corner++) rough[corners[corner]] = add(rough[corners[corner]], area);
  }
  for (let vertex = 0; vertex < count; vertex++) rough[vertex] = normalize(rough[vertex]);
  // One round of averaging keeps noise from passing for curvature. More would hide bumps that the fit must then split for.
  normals = allocate<v128>(count);
  for (let vertex = 0; vertex < count; vertex++) {
    let sum = rough[vertex];
    for (let at = start[vertex]; at < start[vertex + 1]; at++) sum = add(sum, rough[neighbours[at]]);
    normals[vertex] = normalize(sum);
  }
}

function sizeByCurvature(vertex: i32): f32 {
  let turns: f32 = 0;
  let lengths: f32 = 0;
  for (let at = start[vertex]; at < start[vertex + 1]; at++) {
    turns += squaredDistance(normals[vertex], normals[neighbours[at]]);
    lengths += squaredDistance(positions[vertex], positions[neighbours[at]]);
  }
  return TURN * sqrt(lengths / turns);
}

function grade(sizes: Floats): void {
  const count = sizes.length;
  for (let changed = true, backwards = false; changed; backwards = !backwards) {
    changed = false;
    for (let done = 0; done < count; done++) {
      const vertex = backwards ? count - 1 - done : done;
      for (let at = start[vertex]; at < start[vertex + 1]; at++) {
        const other = neighbours[at];
        const allowed = sizes[other] + GRADING * sqrt(squaredDistance(positions[vertex], positions[other]));
        if (!(allowed < 0.95 * sizes[vertex])) continue;
        sizes[vertex] = allowed;
        changed = true;
      }
    }
  }
}

/** Gives the size that patches may have at each vertex. */
export function openGround(cagePositions: Vectors, corners: Ints, largestMm: f32): Floats {
  positions = cagePositions;
  link(corners);
  findNormals(corners);
  const sizes = allocate<f32>(positions.length);
  for (let vertex = 0; vertex < sizes.length; vertex++) sizes[vertex] = lesser(sizeByCurvature(vertex), largestMm);
  grade(sizes);
  return sizes;
}

/** The vertex of the ground nearest to a point that a walk from `near` finds. */
export function nearestOnGround(point: v128, near: i32): i32 {
  const p = positions;
  const around = neighbours;
  // Squares are not negative, so their bits are in the same order, and whole numbers are chosen without a branch.
  let least = reinterpret<i32>(squaredDistance(point, p[near]));
  for (let from = -1; from != near;) {
    from = near;
    for (let at = start[from], end = start[from + 1]; at < end; at++) {
      const other = around[at];
      const nearer = reinterpret<i32>(squaredDistance(point, p[other])) - least;
      least += nearer & (nearer >> 31);
      near += (other - near) & (nearer >> 31);
    }
  }
  return near;
}

/** Moves a point onto the tangent plane of a vertex of the ground. */
export function ontoGround(point: v128, vertex: i32): v128 {
  return addScaled(point, normals[vertex], -dot(subtract(point, positions[vertex]), normals[vertex]));
}
