// One cage's fit to the boundary. A vertex follows the weighted mean of the motions of the samples around its corner.
import {
  allocate,
  Block,
  Doubles,
  Floats,
  IntList,
  Ints,
  results,
  unset,
  Vectors,
  zeros,
} from '../../kernels/assembly/arrays';
import {
  add,
  addScaled,
  dot,
  greater,
  lesser,
  narrowAll,
  pointAt,
  scale,
  spareOf,
  squaredDistance,
  subtract,
  withSpare,
  xOf,
  yOf,
  zOf,
} from '../../kernels/assembly/vectors';
import { sideAfter } from '../../mesh/assembly/half-edges';
import { innerSlot, sideSlot } from '../../surface/assembly/nets';
import {
  chosenQuads,
  corners,
  normals,
  openCage,
  points,
  samplesOfChosen,
  valences,
  vertexCount,
} from './cage-samples';
import { offsetToBoundary, stiffness } from './field';

/** The share of the way to its neighbours' mean that a vertex slides in one iteration. */
const RELAXATION: f32 = 0.5;
/** The share of its height above its neighbours that a vertex with no force on it loses in one iteration. */
const FREE_FLATTENING: f32 = 0.15;
/**
 * The share of its ripple, the height that its neighbours' curvature does not explain, that a vertex loses in one
 * iteration. It grows with the stiffness, and with the boundary's noise over the patch's size.
 * Balls and tubes have no ripple, and do not shrink.
 */
const LEAST_DAMPING: f32 = 0.01;
const DAMPING_PER_NOISE: f32 = 2.5;
const MOST_DAMPING: f32 = 0.25;
/** Above 1, since a cage's surface follows only part of a lone vertex's motion. Beyond 2 the fit would diverge. */
const OVERSHOOT: f32 = 1.3;
/** The weights in a vertex's motion of the samples a third of a patch from its corner: along a side, and inside. */
const SIDE_WEIGHT: f32 = 0.6;
const INNER_WEIGHT: f32 = 0.36;

/** The boundary is sought half a patch from a sample, and at least this many voxels. */
const LEAST_REACH_VOXELS: f32 = 1.5;
/** A sample within this many voxels of where it last sought the boundary would find the same plane again. */
const SAME_PLACE_VOXELS: f32 = 0.15;

let start = unset<Doubles>();
let pinned = unset<Block<u8>>();
let noiseMm: f32;
let voxelMm: f32;
/** The point of the boundary that each sample closes in on, or NaN. The spare lane has how far off it may be sought. */
let targets = unset<Vectors>();
let soughtFrom = unset<Vectors>();
/** Each sample's motion, with 1 in the spare lane; all 0 where no force acts. */
let motions = unset<Vectors>();
/** For each vertex: the weighted sum of those. */
let pulls = unset<Vectors>();
/** For each vertex, summed over its neighbours: the ways to them, with their squared lengths in the spare lane. */
let ways = unset<Vectors>();
/** The ways along the normal over their squared lengths, which is half the mean curvature; and its sum over the neighbours. */
let bends = unset<Floats>();
let bendsAround = unset<Floats>();
/** How far each force has moved each vertex, over all iterations. */
let byBoundary = unset<Vectors>();
let byStiffness = unset<Vectors>();
let bySlide = unset<Vectors>();
let lastMotionMm: f32;

function isPinned(vertex: i32): bool {
  return vertex < pinned.length && pinned[vertex] != 0;
}

function hasFreeCorner(cageCorners: Ints, quad: i32): bool {
  for (let corner = 4 * quad; corner < 4 * quad + 4; corner++) if (!isPinned(cageCorners[corner])) return true;
  return false;
}

/** The side of a square with the same diagonals. */
function quadSize(cageCorners: Ints, positions: Vectors, quad: i32): f32 {
  const first = squaredDistance(positions[cageCorners[4 * quad]], positions[cageCorners[4 * quad + 2]]);
  return sqrt(first + squaredDistance(positions[cageCorners[4 * quad + 1]], positions[cageCorners[4 * quad + 3]])) / 2;
}

/**
 * Gives the vertices that the fit will move. Patches up to `smallMm` across are sampled at their corners alone: more
 * samples would only read the same voxels again. The boundary is sought as far off as a patch of its size may start.
 */
export function openFit(
  cagePositions: Doubles,
  cageCorners: Ints,
  pinnedVertices: Block<u8>,
  smallMm: f32,
  voxelSizeMm: f32,
  boundaryNoiseMm: f32,
): Vectors {
  start = cagePositions;
  pinned = pinnedVertices;
  noiseMm = boundaryNoiseMm;
  voxelMm = voxelSizeMm;
  const positions = narrowAll(cagePositions);
  const count = positions.length;
  const large = allocate<i32>(cageCorners.length / 4);
  let largeCount = 0;
  for (let quad = 0; quad < large.length; quad++) {
    large[largeCount] = quad;
    largeCount += i32(quadSize(cageCorners, positions, quad) > smallMm && hasFreeCorner(cageCorners, quad));
  }
  large.length = largeCount;
  openCage(cageCorners, count, large);
  targets = allocate<v128>(points.length);
  for (let sample = 0; sample < targets.length; sample++)
    targets[sample] = f32x4.splat(greater(LEAST_REACH_VOXELS * voxelMm, smallMm / 2));
  for (let chosen = 0; chosen < largeCount; chosen++) {
    const reach = f32x4.splat(quadSize(cageCorners, positions, large[chosen]) / 2);
    for (let slot = 16 * chosen; slot < 16 * chosen + 16; slot++) {
      targets[samplesOfChosen[slot]] = f32x4.pmax(targets[samplesOfChosen[slot]], reach);
    }
  }
  // All ones are a NaN, which is near no place.
  soughtFrom = allocate<v128>(points.length).fillBytes(255);
  motions = allocate<v128>(points.length);
  pulls = allocate<v128>(count);
  ways = allocate<v128>(count);
  bends = allocate<f32>(count);
  bendsAround = allocate<f32>(count);
  byBoundary = zeros<v128>(count);
  byStiffness = zeros<v128>(count);
  bySlide = zeros<v128>(count);
  return positions;
}

function seekTargets(samples: Vectors): void {
  const samePlaceMm = SAME_PLACE_VOXELS * voxelMm;
  for (let sample = 0; sample < samples.length; sample++) {
    const point = samples[sample];
    if (isPinned(sample) || squaredDistance(point, soughtFrom[sample]) < samePlaceMm * samePlaceMm) continue;
    const reachMm = spareOf(targets[sample]);
    const offsetMm = offsetToBoundary(point, normals[sample], reachMm);
    targets[sample] = withSpare(addScaled(point, normals[sample], offsetMm), reachMm);
    soughtFrom[sample] = isNaN(offsetMm) ? f32x4.splat(NaN) : point;
  }
}

/** The distance along a sample's normal to the plane of its target; NaN where it has none. */
function offsetOf(samples: Vectors, sample: i32): f32 {
  return dot(subtract(targets[sample], samples[sample]), normals[sample]);
}

/** The gradient of half the squared distance to the boundary, along the normals. Unless it `seeks`, the old targets hold. */
export function attractToBoundary(samples: Vectors, seeks: bool): Vectors {
  if (seeks) seekTargets(samples);
  for (let sample = 0, count = samples.length; sample < count; sample++) {
    const offsetMm = offsetOf(samples, sample);
    motions[sample] = isNaN(offsetMm) ? f32x4.splat(0) : withSpare(scale(normals[sample], offsetMm), 1);
  }
  return motions;
}

function gatherPull(sampleMotions: Vectors, base: i32, side: i32): void {
  const samples = samplesOfChosen;
  const vertex = samples[base + inline.always(sideSlot(side, 0))];
  const withSide = addScaled(
    pulls[vertex],
    sampleMotions[samples[base + inline.always(sideSlot(side, 1))]],
    SIDE_WEIGHT,
  );
  pulls[vertex] = addScaled(withSide, sampleMotions[samples[base + inline.always(innerSlot(side))]], INNER_WEIGHT);
}

function measureBends(positions: Vectors): void {
  const origin = corners;
  const count = origin.length;
  const sums = ways.fillBytes(0);
  const around = bendsAround.fillBytes(0);
  for (let corner = 0; corner < count; corner++) {
    const from = origin[corner];
    const way = subtract(positions[origin[sideAfter(corner, 1)]], positions[from]);
    sums[from] = add(sums[from], withSpare(way, dot(way, way)));
  }
  for (let vertex = 0; vertex < vertexCount; vertex++)
    bends[vertex] = dot(sums[vertex], normals[vertex]) / spareOf(sums[vertex]);
  for (let corner = 0; corner < count; corner++) {
    const from = origin[corner];
    const to = origin[sideAfter(corner, 1)];
    // A much smaller neighbour bends sharply on its own scale, which must not throw this vertex far.
    around[from] += bends[to] * lesser<f32>(1, (2 * spareOf(sums[to])) / spareOf(sums[from]));
  }
}

/** Moves the vertices by the samples' motions, the stiffness and the slide. */
export function liftMotions(positions: Vectors, sampleMotions: Vectors): Vectors {
  memory.copy(pulls.address, sampleMotions.address, 16 * vertexCount);
  for (let base = 0; base < samplesOfChosen.length; base += 16) {
    inline.always(gatherPull(sampleMotions, base, 0));
    inline.always(gatherPull(sampleMotions, base, 1));
    inline.always(gatherPull(sampleMotions, base, 2));
    inline.always(gatherPull(sampleMotions, base, 3));
  }
  measureBends(positions);
  let motionMm = 0.0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (isPinned(vertex)) continue;
    const weight = spareOf(pulls[vertex]);
    const share: f32 = 1 / f32(valences[vertex]);
    const normal = normals[vertex];
    const squaredMm2 = spareOf(ways[vertex]) * share;
    const bulge = bends[vertex] * squaredMm2;
    const ripple = bulge - bendsAround[vertex] * share * squaredMm2;
    const damping = lesser(
      f32(stiffness) * (LEAST_DAMPING + (DAMPING_PER_NOISE * noiseMm) / sqrt(squaredMm2)),
      MOST_DAMPING,
    );
    const lift = weight > 0 ? damping * ripple : FREE_FLATTENING * bulge + MOST_DAMPING * ripple;
    const slide = scale(addScaled(scale(withSpare(ways[vertex], 0), share), normal, -bulge), RELAXATION);
    const pull = scale(withSpare(pulls[vertex], 0), weight > 0 ? OVERSHOOT / weight : 0);
    positions[vertex] = add(positions[vertex], addScaled(add(slide, pull), normal, lift));
    bySlide[vertex] = add(bySlide[vertex], slide);
    byStiffness[vertex] = addScaled(byStiffness[vertex], normal, lift);
    byBoundary[vertex] = add(byBoundary[vertex], pull);
    motionMm += abs(lift + dot(pull, normal));
  }
  lastMotionMm = f32(motionMm / vertexCount);
  return positions;
}

/**
 * Gives the large quads whose samples' squared distances from the boundary sum to more than `mostSquares`, the number of
 * samples that are further off than `lostMm`, and the number of those with no boundary within reach.
 */
export function judgeFit(samples: Vectors, mostSquares: f32, lostMm: f32): Block<usize> {
  seekTargets(samples);
  const offsets = allocate<f32>(samples.length);
  let lost = 0;
  let stranded = 0;
  for (let sample = 0; sample < samples.length; sample++) {
    const offsetMm = offsetOf(samples, sample);
    offsets[sample] = offsetMm;
    if (isPinned(sample)) continue;
    lost += i32(!(abs(offsetMm) <= lostMm));
    stranded += i32(isNaN(offsetMm));
  }
  const misfits = IntList.create();
  for (let chosen = 0; chosen < chosenQuads.length; chosen++) {
    let squares: f32 = 0;
    for (let slot = 16 * chosen; slot < 16 * chosen + 16; slot++)
      squares += offsets[samplesOfChosen[slot]] * offsets[samplesOfChosen[slot]];
    if (!(squares <= mostSquares)) misfits.push(chosenQuads[chosen]);
  }
  return results(misfits.finish().address, lost, stranded);
}

/** Packs vectors in place, as a flat x, y, z array. */
function flatten(vectors: Vectors): usize {
  const flat = changetype<Floats>(vectors);
  const count = vectors.length;
  for (let at = 0; at < count; at++) v128.store(flat.address + 12 * at, vectors[at]);
  flat.length = 3 * count;
  return flat.address;
}

/**
 * Ends the fit. Gives the vertices, of which a pinned one has kept all its bits; the motions by the boundary, the
 * stiffness and the slide; and the mean distance along the normals that the last iteration moved the vertices.
 */
export function fitResults(positions: Vectors): Block<usize> {
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const motion = subtract(positions[vertex], pointAt(start, vertex));
    start[3 * vertex] += xOf(motion);
    start[3 * vertex + 1] += yOf(motion);
    start[3 * vertex + 2] += zOf(motion);
  }
  const last = allocate<f32>(1);
  last[0] = lastMotionMm;
  return results(start.address, flatten(byBoundary), flatten(byStiffness), flatten(bySlide), last.address);
}
