// A triangle mesh that is being decimated. Corner 3t + c is corner c of triangle t. Lengths are in tolerances.
import { allocate, Doubles, Ints, minusOnes, Vectors, zeros } from '../../../../kernels/assembly/arrays';
import { add, cross, normalize, subtract } from '../../../../kernels/assembly/vectors';

export let points = changetype<Vectors>(0);
export let normals = changetype<Vectors>(0);
/** Each corner's vertex; -1 at the first corner of a triangle that is gone. */
export let corners = changetype<Ints>(0);
export let valences = changetype<Ints>(0);
/** A vertex's corners are firstCorner[vertex], nextOfFan[that] and so on until -1. */
export let firstCorner = changetype<Ints>(0);
export let nextOfFan = changetype<Ints>(0);
/** By vertex: the last round in which its fan changed. */
export let changedIn = changetype<Ints>(0);

export function loadMesh(positionsMm: Doubles, triangles: Ints, toleranceMm: f64): void {
  const count = positionsMm.length / 3;
  points = allocate<v128>(count);
  for (let vertex = 0; vertex < count; vertex++) {
    const x = (positionsMm[3 * vertex] - positionsMm[0]) / toleranceMm;
    const y = (positionsMm[3 * vertex + 1] - positionsMm[1]) / toleranceMm;
    const z = (positionsMm[3 * vertex + 2] - positionsMm[2]) / toleranceMm;
    points[vertex] = f32x4(f32(x), f32(y), f32(z), 0);
  }
  corners = triangles;
  normals = zeros<v128>(count);
  valences = zeros<i32>(count);
  changedIn = zeros<i32>(count);
  firstCorner = minusOnes(count);
  nextOfFan = allocate<i32>(corners.length);
  for (let corner = 0; corner < corners.length; corner++) {
    const vertex = corners[corner];
    attach(corner);
    const area = cross(
      subtract(points[ahead(corner)], points[vertex]),
      subtract(points[behind(corner)], points[vertex]),
    );
    normals[vertex] = add(normals[vertex], area);
  }
  for (let vertex = 0; vertex < count; vertex++) normals[vertex] = normalize(normals[vertex]);
}

/** The vertices that follow and precede a corner in its triangle. */
export function ahead(corner: i32): i32 {
  return corners[u32(corner) % 3 === 2 ? corner - 2 : corner + 1];
}

export function behind(corner: i32): i32 {
  return corners[u32(corner) % 3 === 0 ? corner + 2 : corner - 1];
}

/** The corner at `from` whose side leads to `to`, or -1. */
export function cornerBetween(from: i32, to: i32): i32 {
  let corner = firstCorner[from];
  while (corner >= 0 && ahead(corner) !== to) corner = nextOfFan[corner];
  return corner;
}

export function attach(corner: i32): void {
  const vertex = corners[corner];
  nextOfFan[corner] = firstCorner[vertex];
  firstCorner[vertex] = corner;
  valences[vertex] += 1;
}

export function detach(corner: i32, round: i32): void {
  const vertex = corners[corner];
  changedIn[vertex] = round;
  valences[vertex] -= 1;
  let before = firstCorner[vertex];
  if (before === corner) {
    firstCorner[vertex] = nextOfFan[corner];
    return;
  }
  while (nextOfFan[before] !== corner) before = nextOfFan[before];
  nextOfFan[before] = nextOfFan[corner];
}

export function remainingTriangles(): Ints {
  let length = 0;
  for (let corner = 0; corner < corners.length; corner += 3) {
    for (let c = 0; c < 3 && corners[corner] >= 0; c++) corners[length++] = corners[corner + c];
  }
  corners.length = length;
  return corners;
}
