// Cuts patches into triangles. A side takes the finer division of its two patches, and both use the same vertices.
import {
  allocate,
  allocateBytes,
  Block,
  Bytes,
  Doubles,
  Floats,
  Ints,
  minusOnes,
  results,
  unset,
  Vectors,
  zeroBytes,
} from '../../kernels/assembly/arrays';
import {
  CubicWeights,
  gatherNet,
  pointOnSide,
  putPoint,
  sideKey,
  sideSlot,
  weightsAt,
  xyAt,
  Z_OF_NET,
  zAt,
} from './nets';

/** The triangles of some patches. Those are numbered here by their place in `chosen`. */
@unmanaged
export class PatchMesh {
  chosen: Ints;
  positions: Doubles;
  triangles: Ints;
  /** Patch n has the triangles from firstTriangle[n] up to firstTriangle[n + 1]. */
  firstTriangle: Ints;
  /**
   * The vertices of each patch. Side s of patch n runs from members[starts[4n + s]] on to the next side's start. The
   * last side ends with the first corner again, and the inner vertices follow up to starts[4n + 4].
   */
  members: Ints;
  starts: Ints;
  /** Where each patch's last side ends in `members`. */
  rimEnds: Ints;
  /** Both are 0 unless they were asked for. */
  patchOfVertex: Ints;
  uvOfVertex: Floats;
}

let mesh = unset<PatchMesh>();
let points = unset<Doubles>();
let patches = unset<Ints>();
let divisions = unset<Bytes>();
let rounds: bool;
let partsOfSide = unset<Bytes>();
/** By control point: a corner's vertex, or for a side's key the first of its inner vertices. */
let firstVertex = unset<Ints>();
let vertexCount: i32;
let triangleCount: i32;
// The patch in work.
let patch: i32;
let net = unset<Vectors>();
let curve = unset<Vectors>();
let weights = unset<CubicWeights>();
let parts = unset<Ints>();
let chain = unset<Ints>();

function begin(chosenPatch: i32): void {
  patch = chosenPatch;
  for (let side = 0; side < 4; side++) parts[side] = partsOfSide[sideKey(patches, chosenPatch, side)];
}

/** The parts of the patch's inside along u (0) or v (1). Only where both sides are whole can it be one. */
function innerParts(direction: i32): i32 {
  return parts[direction] + parts[direction + 2] == 2 ? 1 : max(2, divisions[2 * patch + direction]);
}

function toFloat32(lanes: v128): v128 {
  return f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(lanes));
}

function addVertex(xy: v128, z: v128, u: f64, v: f64): void {
  const vertex = vertexCount++;
  putPoint(mesh.positions, vertex, rounds ? toFloat32(xy) : xy, rounds ? toFloat32(z) : z);
  if (!mesh.patchOfVertex.address) return;
  mesh.patchOfVertex[vertex] = patch;
  mesh.uvOfVertex[2 * vertex] = f32(u);
  mesh.uvOfVertex[2 * vertex + 1] = f32(v);
}

function addOnCurve(t: f64, u: f64, v: f64): void {
  weights.setValues(t);
  inline.always(addVertex(weights.blend(curve, 0, 1), weights.blend(curve, 4, 1), u, v));
}

function addTriangle(a: i32, b: i32, c: i32): void {
  const triangles = mesh.triangles;
  const at = 3 * triangleCount++;
  triangles[at] = a;
  triangles[at + 1] = b;
  triangles[at + 2] = c;
}

/** The u of the point a share t along a side. Its v is the u of the side before. */
function uOnSide(side: i32, t: f64): f64 {
  return side == 0 ? t : side == 1 ? 1 : side == 2 ? 1 - t : 0;
}

/** Lists a side's vertices but its last. They are evaluated from its key's end, so either patch gives the same bits. */
function traceSide(side: i32, start: i32): void {
  const members = mesh.members;
  const count = parts[side];
  const before = (side + 3) & 3;
  const corner = pointOnSide(patches, patch, side, 0);
  members[start] = firstVertex[corner];
  if (members[start] == vertexCount)
    addVertex(xyAt(points, corner), zAt(points, corner), uOnSide(side, 0), uOnSide(before, 0));
  if (count == 1) return;
  const key = sideKey(patches, patch, side);
  const first = firstVertex[key];
  const isForward = key == pointOnSide(patches, patch, side, 1);
  for (let part = 1; part < count; part++) members[start + part] = first + (isForward ? part : count - part) - 1;
  if (first != vertexCount) return;
  for (let along = 0; along < 4; along++) {
    const slot = sideSlot(side, isForward ? along : 3 - along);
    curve[along] = net[slot];
    curve[4 + along] = net[Z_OF_NET + slot];
  }
  for (let part = 1; part < count; part++) {
    const t = f64(part) / count;
    const share = isForward ? t : 1 - t;
    addOnCurve(t, uOnSide(side, share), uOnSide(before, share));
  }
}

function squaredLength(a: i32, b: i32): f64 {
  const p = mesh.positions;
  const x = p[3 * a] - p[3 * b];
  const y = p[3 * a + 1] - p[3 * b + 1];
  const z = p[3 * a + 2] - p[3 * b + 2];
  return x * x + y * y + z * z;
}

/** Whether ab is clearly shorter than cd. The margin keeps rounding from deciding between equal diagonals. */
function isShorter(a: i32, b: i32, c: i32, d: i32): bool {
  return 1.001 * inline.always(squaredLength(a, b)) < inline.always(squaredLength(c, d));
}

/** Fills the band between a side and chain[from .. to], whose vertex k lies at k / chainParts along that side. */
function stitch(rim: i32, rimParts: i32, from: i32, to: i32, chainParts: i32): void {
  const members = mesh.members;
  for (let outer = 0, inner = from; outer < rimParts || inner < to;) {
    const here = members[rim + outer];
    const ahead = members[rim + outer + 1];
    const across = chain[inner];
    // Advance along whichever chain has the middle of its next segment first.
    const lead = (2 * outer + 1) * chainParts - (2 * inner + 1) * rimParts;
    const takesOuter =
      inner == to || (outer < rimParts && (lead == 0 ? isShorter(ahead, across, here, chain[inner + 1]) : lead < 0));
    addTriangle(here, select(ahead, chain[inner + 1], takesOuter), across);
    outer += i32(takesOuter);
    inner += i32(!takesOuter);
  }
}

/** Joins a side to the opposite one. */
function fillStrip(place: i32, side: i32): void {
  const count = parts[side + 2];
  const facing = mesh.starts[4 * place + side + 2];
  for (let part = 0; part <= count; part++) chain[part] = mesh.members[facing + count - part];
  stitch(mesh.starts[4 * place + side], parts[side], 0, count, count);
}

function fillGrid(place: i32, partsU: i32, partsV: i32): void {
  const first = vertexCount;
  const row = partsV - 1;
  const listed = mesh.rimEnds[place] + 1;
  for (let i = 1; i < partsU; i++) {
    const u = f64(i) / partsU;
    weights.setValues(u);
    weights.blendNet(net, curve);
    for (let j = 1; j < partsV; j++) {
      const c = vertexCount;
      const d = c - row;
      const a = d - 1;
      const b = c - 1;
      const v = f64(j) / partsV;
      mesh.members[listed + c - first] = c;
      addOnCurve(v, u, v);
      if (i == 1 || j == 1) continue;
      const isAcross = isShorter(b, d, a, c);
      addTriangle(a, b, select(d, c, isAcross));
      addTriangle(select(b, a, isAcross), c, d);
    }
  }
  const last = vertexCount - 1;
  for (let side = 0; side < 4; side++) {
    const count = side & 1 ? partsV : partsU;
    const corner = side == 0 ? first : side == 1 ? last - row + 1 : side == 2 ? last : first + row - 1;
    const step = (side & 1 ? 1 : row) * (side < 2 ? 1 : -1);
    for (let part = 1; part < count; part++) chain[part] = corner + (part - 1) * step;
    stitch(mesh.starts[4 * place + side], parts[side], 1, count - 1, count);
  }
}

/** Numbers the vertices on the sides, in the order in which they will be made, and allocates the mesh. */
function layOut(chosen: Ints, withPlaces: bool): void {
  const count = chosen.length;
  mesh.chosen = chosen;
  const firstTriangle = (mesh.firstTriangle = allocate<i32>(count + 1));
  const starts = (mesh.starts = allocate<i32>(4 * count + 1));
  mesh.rimEnds = allocate<i32>(count);
  let vertices = 0;
  let triangles = 0;
  let members = 0;
  for (let place = 0; place < count; place++) {
    begin(chosen[place]);
    for (let side = 0; side < 4; side++) {
      const corner = pointOnSide(patches, patch, side, 0);
      const key = sideKey(patches, patch, side);
      if (firstVertex[corner] < 0) firstVertex[corner] = vertices++;
      if (firstVertex[key] < 0) {
        firstVertex[key] = vertices;
        vertices += parts[side] - 1;
      }
      starts[4 * place + side] = members;
      members += parts[side];
    }
    const inner = (innerParts(0) - 1) * (innerParts(1) - 1);
    firstTriangle[place] = triangles;
    mesh.rimEnds[place] = members;
    triangles += members - starts[4 * place] - 2 + 2 * inner;
    vertices += inner;
    members += 1 + inner;
  }
  firstTriangle[count] = triangles;
  starts[4 * count] = members;
  mesh.members = allocate<i32>(members);
  mesh.positions = allocate<f64>(3 * vertices);
  mesh.triangles = allocate<i32>(3 * triangles);
  mesh.patchOfVertex = withPlaces ? allocate<i32>(vertices) : unset<Ints>();
  mesh.uvOfVertex = withPlaces ? allocate<f32>(2 * vertices) : unset<Floats>();
}

/** With `inFloat32`, positions are rounded as an STL file does. `withPlaces` asks where on the patches the vertices lie. */
export function tessellate(
  surfacePoints: Doubles,
  surfacePatches: Ints,
  patchDivisions: Bytes,
  chosen: Ints,
  inFloat32: bool,
  withPlaces: bool,
): PatchMesh {
  points = surfacePoints;
  patches = surfacePatches;
  divisions = patchDivisions;
  rounds = inFloat32;
  mesh = changetype<PatchMesh>(allocateBytes(offsetof<PatchMesh>()));
  net = allocate<v128>(32);
  curve = allocate<v128>(8);
  weights = weightsAt(allocate<v128>(4), 0);
  parts = allocate<i32>(4);
  chain = allocate<i32>(257);
  firstVertex = minusOnes(points.length / 3);
  partsOfSide = zeroBytes(points.length / 3);
  for (let each = 0, count = patches.length / 16; each < count; each++) {
    for (let side = 0; side < 4; side++) {
      const key = sideKey(patches, each, side);
      partsOfSide[key] = max(partsOfSide[key], divisions[2 * each + (side & 1)]);
    }
  }
  layOut(chosen, withPlaces);
  vertexCount = triangleCount = 0;
  for (let place = 0; place < chosen.length; place++) {
    begin(chosen[place]);
    gatherNet(points, patches, patch, net);
    for (let side = 0; side < 4; side++) traceSide(side, mesh.starts[4 * place + side]);
    mesh.members[mesh.rimEnds[place]] = mesh.members[mesh.starts[4 * place]];
    const partsU = innerParts(0);
    const partsV = innerParts(1);
    if (partsU > 1 && partsV > 1) fillGrid(place, partsU, partsV);
    else fillStrip(place, partsV == 1 ? 0 : 1);
  }
  return mesh;
}

/** Gives the positions, the triangles, each triangle's patch, each vertex's patch and its u and v. */
export function meshParts(made: PatchMesh): Block<usize> {
  const patchOfTriangle = allocate<i32>(made.triangles.length / 3);
  for (let place = 0; place < made.chosen.length; place++) {
    for (let at = made.firstTriangle[place]; at < made.firstTriangle[place + 1]; at++)
      patchOfTriangle[at] = made.chosen[place];
  }
  return results(
    made.positions.address,
    made.triangles.address,
    patchOfTriangle.address,
    made.patchOfVertex.address,
    made.uvOfVertex.address,
  );
}
