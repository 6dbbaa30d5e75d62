import { nextHalfEdge } from '../mesh/half-edges';
import { facesOutward, nestShells, type Nesting } from '../mesh/nesting';
import { compactQuads } from '../mesh/stitch';
import type { QuadMesh } from '../mesh/types';
import { CagePatches } from '../surface/cage';
import { cellCount, planDivisions } from '../surface/divisions';
import { CrossingSearch, repairCrossings } from '../surface/repair-crossings';
import { patchCount, type BezierSurface, type MeshedSurface, type Tessellation } from '../surface/types';
import { pointsAt } from '../volume/vec3';

export interface SoundSurface extends MeshedSurface {
  /** The mesh's chord, where that had to be longer than the one asked for. */
  readonly longerChordMm?: number;
  /** How the mesh's shells lie, where that has been worked out. */
  readonly nesting?: Nesting;
}

/** About 100 MB of STL, and what printers' software still opens. A chord given by the user is not held to it. */
const MOST_TRIANGLES = 2_000_000;

/** So many patches tell the triangles of all to within a few percent. */
const SAMPLED_PATCHES = 4000;

/** Divisions at the chord, or at a longer one where that would give too many triangles. */
function affordablePlan(surface: BezierSurface, wantedMm: number): { divisions: Uint8Array; chordMm: number } {
  const stride = 1 + 2 * Math.floor(patchCount(surface) / (2 * SAMPLED_PATCHES));
  const sample = new Uint32Array(16 * Math.ceil(patchCount(surface) / stride));
  for (let at = 0; at < sample.length; at++) sample[at] = surface.patches[stride * (at & ~15) + (at & 15)];
  const sampled = planDivisions({ ...surface, patches: sample }, wantedMm);
  const triangles = 2 * stride * cellCount(sampled);
  if (triangles <= MOST_TRIANGLES)
    return { divisions: stride > 1 ? planDivisions(surface, wantedMm) : sampled, chordMm: wantedMm };
  // Triangles fall as 1 / chord, and more slowly where patches have only a few.
  const chordMm = wantedMm * (triangles / MOST_TRIANGLES) ** 1.3;
  return { divisions: planDivisions(surface, chordMm), chordMm };
}

/** A small shell can pass through itself, or through a wall, and end with no crossing. */
function insideOutPatches(mesh: Tessellation, nesting: Nesting): Uint32Array {
  const outward = facesOutward(nesting);
  if (outward.every(Boolean)) return new Uint32Array();
  return mesh.patchOfTriangle.filter((_, triangle) => !outward[nesting.shellOfVertex[mesh.triangles[3 * triangle]]]);
}

export function soundOrUndefined(surface: BezierSurface, chordMm: number): SoundSurface | undefined {
  const apart = repairCrossings(surface, new CrossingSearch({ chordMm }), () => undefined);
  const nesting = apart && nestShells(apart.mesh);
  return nesting && facesOutward(nesting).every(Boolean) ? { ...apart, nesting } : undefined;
}

const hasMark = (corners: Uint32Array, marked: Uint8Array, at: number) =>
  marked[corners[at]] | marked[corners[at + 1]] | marked[corners[at + 2]] | marked[corners[at + 3]];

/** Marks the vertices of every quad that has a marked vertex. */
export function widen(corners: Uint32Array, marked: Uint8Array): Uint8Array {
  const wider = marked.slice();
  for (let at = 0; at < corners.length; at += 4) {
    if (!hasMark(corners, marked, at)) continue;
    for (let corner = at; corner < at + 4; corner++) wider[corners[corner]] = 1;
  }
  return wider;
}

/** How far a vertex retreats in one round, as a share of the way to the next station. */
const RETREAT = 0.5;
/** A round is cheap, and giving up costs a whole new fit. A fold that outlasts so many is held by the ring around it. */
const MOST_FLATTENINGS = 24;
const FLATTENINGS_A_RING = 8;

/** Takes the blamed vertices a stage further back along the stations. False if none still could. */
function retreat(
  blamed: Uint8Array,
  retreats: Float64Array,
  stations: Float64Array[],
  positions: Float64Array,
): boolean {
  let hasMoved = false;
  for (let vertex = blamed.indexOf(1); vertex >= 0; vertex = blamed.indexOf(1, vertex + 1)) {
    if (retreats[vertex] >= stations.length - 1) continue;
    retreats[vertex] += RETREAT;
    const next = Math.ceil(retreats[vertex]);
    for (let at = 3 * vertex; at < 3 * vertex + 3; at++) {
      positions[at] = stations[next][at] + (next - retreats[vertex]) * (stations[next - 1][at] - stations[next][at]);
    }
    hasMoved = true;
  }
  return hasMoved;
}

/** Draws the blamed vertices towards their neighbours, which irons out a fold or a bump through a facing sheet. */
function flatten(blamed: Uint8Array, corners: Uint32Array, positions: Float64Array): void {
  for (let corner = 0; corner < corners.length; corner++) {
    if (!blamed[corners[corner]]) continue;
    const [from, to] = [3 * corners[corner], 3 * corners[nextHalfEdge(corner)]];
    for (let c = 0; c < 3; c++) positions[from + c] += (positions[to + c] - positions[from + c]) / 4;
  }
}

/** Remedies for a crossing spread over about so many rings of patches. */
const NEIGHBOURHOOD_RINGS = 4;

/** Marks the vertices of some quads. */
function verticesOf(corners: Uint32Array, quads: Uint32Array, vertexCount: number): Uint8Array {
  const marked = new Uint8Array(vertexCount);
  for (const quad of quads) for (let corner = 4 * quad; corner < 4 * quad + 4; corner++) marked[corners[corner]] = 1;
  return marked;
}

/** The corners of the quads with a marked vertex, which are `count`, and then of the ring that shapes their patches. */
function quadsAround(corners: Uint32Array, marked: Uint8Array): { around: Uint32Array; count: number } {
  const wider = widen(corners, marked);
  const [inner, ring]: number[][] = [[], []];
  for (let at = 0; at < corners.length; at += 4) {
    if (!hasMark(corners, wider, at)) continue;
    (hasMark(corners, marked, at) ? inner : ring).push(corners[at], corners[at + 1], corners[at + 2], corners[at + 3]);
  }
  return { around: Uint32Array.from(inner.concat(ring)), count: inner.length / 4 };
}

/**
 * The surface of a cage, freed of self-crossings. Where patches cross or a shell is inside out, their vertices retreat
 * by stages along `fallbacks`, and are then flattened; only the patches that changed are checked again. It always
 * succeeds if the last fallback is free of crossings.
 */
export function untangle(
  cage: QuadMesh,
  fallbacks: readonly Float64Array[],
  wantedMm: number,
): SoundSurface | undefined {
  const { corners } = cage;
  const stations = [cage.positionsMm, ...fallbacks];
  const positions = cage.positionsMm.slice();
  const retreats = new Float64Array(positions.length / 3);
  const cagePatches = new CagePatches(corners, retreats.length);
  const first = cagePatches.surfaceOf(positions);
  const { divisions, chordMm } = affordablePlan(first, wantedMm);
  const search = new CrossingSearch({ chordMm, divisions });
  let [remedies, flattenings] = [0, 0];

  /** Moves the vertices of some quads, among those with these corners. False where nothing more can be done. */
  function giveWay(among: Uint32Array, quads: Uint32Array): boolean {
    let blamed = verticesOf(among, quads, retreats.length);
    // A patch also depends on the ring around it, which must give way too where its own vertices were not enough.
    if (remedies++ > 0) blamed = widen(among, blamed);
    if (retreat(blamed, retreats, stations, positions)) return true;
    // Where most of the cage is to blame there is no fold, and more flattening would only shrink it away.
    const isLocal = 2 * blamed.reduce((sum, each) => sum + each, 0) < blamed.length;
    if (flattenings++ >= (isLocal ? MOST_FLATTENINGS : FLATTENINGS_A_RING)) return false;
    for (let ring = 1; ring * FLATTENINGS_A_RING < flattenings; ring++) blamed = widen(among, blamed);
    flatten(blamed, among, positions);
    return true;
  }

  /** A crossing may take ten rounds, so they are made on its neighbourhood alone. The whole is searched after them. */
  function remedy({ patches: crossing }: { patches: Uint32Array }): BezierSurface | undefined {
    if (!giveWay(corners, crossing)) return undefined;
    let near = verticesOf(corners, crossing, retreats.length);
    for (let ring = 1; ring < NEIGHBOURHOOD_RINGS; ring++) near = widen(corners, near);
    const { around, count } = quadsAround(corners, near);
    const { corners: local, origins } = compactQuads({ positionsMm: positions, corners: around });
    const localPatches = new CagePatches(local, origins.length);
    const patches = localPatches.patches.subarray(0, 16 * count);
    const surface = () => ({ pointsMm: localPatches.surfaceOf(pointsAt(positions, origins)).pointsMm, patches });
    const localSearch = new CrossingSearch({ chordMm });
    for (let left = localSearch.find(surface()).patches; left.length > 0; left = localSearch.find(surface()).patches) {
      if (!giveWay(around, left)) return undefined;
    }
    return cagePatches.surfaceOf(positions, first.pointsMm);
  }
  for (let apart = repairCrossings(first, search, remedy); apart;) {
    const nesting = nestShells(apart.mesh);
    const patches = insideOutPatches(apart.mesh, nesting);
    if (patches.length === 0) return { ...apart, nesting, longerChordMm: chordMm > wantedMm ? chordMm : undefined };
    apart = repairCrossings(remedy({ patches }), search, remedy);
  }
  return undefined;
}
