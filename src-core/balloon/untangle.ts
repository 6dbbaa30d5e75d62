import { nextHalfEdge } from '../mesh/half-edges';
import { facesOutward, nestShells, type Nesting } from '../mesh/nesting';
import type { QuadMesh } from '../mesh/types';
import { CagePatches } from '../surface/cage';
import { cellCount, planDivisions } from '../surface/divisions';
import { CrossingSearch, repairCrossings } from '../surface/repair-crossings';
import type { BezierSurface, MeshedSurface, Tessellation } from '../surface/types';

export interface SoundSurface extends MeshedSurface {
  /** The mesh's chord, where that had to be longer than the one asked for. */
  readonly longerChordMm?: number;
  /** How the mesh's shells lie, where that has been worked out. */
  readonly nesting?: Nesting;
}

/** About 100 MB of STL, and what printers' software still opens. A chord given by the user is not held to it. */
const MOST_TRIANGLES = 2_000_000;

/** Divisions at the chord, or at a longer one where that would give too many triangles. */
function affordablePlan(surface: BezierSurface, wantedMm: number): { divisions: Uint8Array; chordMm: number } {
  const divisions = planDivisions(surface, wantedMm);
  const triangles = 2 * cellCount(divisions);
  if (triangles <= MOST_TRIANGLES) return { divisions, chordMm: wantedMm };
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

/** Marks the vertices of every quad that has a marked vertex. */
export function widen(corners: Uint32Array, marked: Uint8Array): Uint8Array {
  const wider = marked.slice();
  for (let at = 0; at < corners.length; at += 4) {
    if (!(marked[corners[at]] | marked[corners[at + 1]] | marked[corners[at + 2]] | marked[corners[at + 3]])) continue;
    for (let corner = at; corner < at + 4; corner++) wider[corners[corner]] = 1;
  }
  return wider;
}

/** How far a vertex retreats in one round, as a share of the way to the next station. */
const RETREAT = 0.5;
const MOST_FLATTENINGS = 8;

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

  const remedy = ({ patches }: { patches: Uint32Array }) => {
    let blamed: Uint8Array = new Uint8Array(retreats.length);
    for (const patch of patches) for (let corner = 0; corner < 4; corner++) blamed[corners[4 * patch + corner]] = 1;
    // A patch also depends on the ring around it, which must give way too where its own vertices were not enough.
    if (remedies++ > 0) blamed = widen(corners, blamed);
    if (!retreat(blamed, retreats, stations, positions)) {
      if (flattenings++ === MOST_FLATTENINGS) return undefined;
      flatten(blamed, corners, positions);
    }
    return cagePatches.surfaceOf(positions, first.pointsMm);
  };
  for (let apart = repairCrossings(first, search, remedy); apart;) {
    const nesting = nestShells(apart.mesh);
    const patches = insideOutPatches(apart.mesh, nesting);
    if (patches.length === 0) return { ...apart, nesting, longerChordMm: chordMm > wantedMm ? chordMm : undefined };
    apart = repairCrossings(remedy({ patches }), search, remedy);
  }
  return undefined;
}
