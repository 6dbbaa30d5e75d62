import { allocate, Doubles, IntList, Ints, zeros } from '../../kernels/assembly/arrays';
import { clamp } from '../../kernels/assembly/vectors';
import { hitAlongX } from './nesting';

/** Rays run this far off the voxel centres, in voxels, so that they miss the edges of meshes aligned with the grid. */
const RAY_OFFSET_J = 1.4142e-5;
const RAY_OFFSET_K = 1.7321e-5;

function transform(affine: Doubles, p: Doubles): void {
  const count = p.length;
  for (let at = 0; at < count; at += 3) {
    const x = p[at];
    const y = p[at + 1];
    const z = p[at + 2];
    for (let row = 0; row < 3; row++) {
      p[at + row] = affine[4 * row] * x + affine[4 * row + 1] * y + affine[4 * row + 2] * z + affine[4 * row + 3];
    }
  }
}

/** Where the rays along the rows pass through triangles: the first voxel beyond each hit, as i, j, k. */
function rowHits(p: Doubles, triangles: Ints, columns: f64, rows: f64, layers: f64): Ints {
  const hits = IntList.create();
  const count = triangles.length;
  for (let at = 0; at < count; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const ofA = v128.load(p.address + 8 * a, 8);
    const ofB = v128.load(p.address + 8 * b, 8);
    const ofC = v128.load(p.address + 8 * c, 8);
    const least = f64x2.sub(f64x2.pmin(f64x2.pmin(ofA, ofB), ofC), f64x2(RAY_OFFSET_J, RAY_OFFSET_K));
    const first = f64x2.pmax(f64x2.ceil(least), f64x2.splat(0));
    const last = f64x2.pmin(f64x2.pmax(f64x2.pmax(ofA, ofB), ofC), f64x2(rows - 1, layers - 1));
    if (!i64x2.all_true(f64x2.le(first, last))) continue;
    for (let k = f64x2.extract_lane(first, 1); k <= f64x2.extract_lane(last, 1); k++) {
      for (let j = f64x2.extract_lane(first, 0); j <= f64x2.extract_lane(last, 0); j++) {
        const i = hitAlongX(p, a, b, c, j + RAY_OFFSET_J, k + RAY_OFFSET_K);
        if (isNaN(i)) continue;
        hits.push(i32(clamp<f64>(ceil(i), 0, columns)));
        hits.push(i32(j));
        hits.push(i32(k));
      }
    }
  }
  return hits.finish();
}

/** A stable counting sort by one of the three indices, which is at most `most`. */
function sortHits(hits: Ints, sorted: Ints, axis: i32, most: i32): Ints {
  const count = hits.length;
  const starts = zeros<i32>(most + 2);
  for (let at = 0; at < count; at += 3) starts[hits[at + axis] + 1] += 3;
  for (let index = 1; index <= most; index++) starts[index] += starts[index - 1];
  for (let at = 0; at < count; at += 3) {
    const place = starts[hits[at + axis]];
    starts[hits[at + axis]] = place + 3;
    for (let c = 0; c < 3; c++) sorted[place + c] = hits[at + c];
  }
  return sorted;
}

/** The voxels whose centres a closed mesh encloses, as first i, last i, j and k of each run. Uses up the points. */
export function enclosedRuns(
  p: Doubles,
  triangles: Ints,
  toVoxel: Doubles,
  columns: i32,
  rows: i32,
  layers: i32,
): Ints {
  transform(toVoxel, p);
  const found = rowHits(p, triangles, columns, rows, layers);
  const hits = sortHits(found, allocate<i32>(found.length), 0, columns);
  sortHits(sortHits(hits, found, 1, rows), hits, 2, layers);
  const runs = IntList.create();
  for (let at = 0; at + 3 < hits.length;) {
    const isPaired = hits[at + 1] == hits[at + 4] && hits[at + 2] == hits[at + 5];
    if (isPaired && hits[at + 3] > hits[at]) {
      runs.push(hits[at]);
      runs.push(hits[at + 3] - 1);
      runs.push(hits[at + 1]);
      runs.push(hits[at + 2]);
    }
    at += isPaired ? 6 : 3;
  }
  return runs.finish();
}
