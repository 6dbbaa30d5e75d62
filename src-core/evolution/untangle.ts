import { boxesAround, forEachOverlap } from '../surface/box-pairs';
import { CagePatches } from '../surface/cage';
import { findCrossings } from '../surface/crossings';
import { planDivisions, planPatch } from '../surface/divisions';
import { tessellatePatches } from '../surface/tessellate';
import { patchCount, type BezierSurface, type QuadMesh, type Tessellation } from '../surface/types';

/** A surface with the mesh on which it was found free of crossings, in the 32-bit numbers of an STL file. */
export interface SoundSurface {
  readonly surface: BezierSurface;
  readonly mesh: Tessellation;
}

function roundedMesh(surface: BezierSurface, divisions: Uint8Array, chosen?: number[]): Tessellation {
  const mesh = tessellatePatches(surface, divisions, chosen);
  for (let at = 0; at < mesh.positionsMm.length; at++) mesh.positionsMm[at] = Math.fround(mesh.positionsMm[at]);
  return mesh;
}

const crossingPatches = (mesh: Tessellation) => findCrossings(mesh).map((triangle) => mesh.patchOfTriangle[triangle]);

export function soundOrUndefined(surface: BezierSurface, chordMm: number): SoundSurface | undefined {
  const mesh = roundedMesh(surface, planDivisions(surface, chordMm));
  return crossingPatches(mesh).length === 0 ? { surface, mesh } : undefined;
}

/** Marks the vertices of every quad that has a marked vertex. */
function widen(corners: Uint32Array, marked: Uint8Array): Uint8Array {
  const wider = marked.slice();
  for (let at = 0; at < corners.length; at += 4) {
    if (!(marked[corners[at]] | marked[corners[at + 1]] | marked[corners[at + 2]] | marked[corners[at + 3]])) continue;
    for (let corner = at; corner < at + 4; corner++) wider[corners[corner]] = 1;
  }
  return wider;
}

function quadsTouching(corners: Uint32Array, marked: Uint8Array): number[] {
  const quads: number[] = [];
  for (let corner = 0; corner < corners.length; corner++) {
    if (marked[corners[corner]] && quads.at(-1) !== corner >> 2) quads.push(corner >> 2);
  }
  return quads;
}

/** The given patches, and all whose control points' box overlaps one of theirs. */
function withNeighboursInSpace(surface: BezierSurface, patches: number[]): number[] {
  const near = new Uint8Array(patchCount(surface));
  for (const patch of patches) near[patch] = 2;
  forEachOverlap(boxesAround(surface.pointsMm, surface.patches, 16), (a, b) => {
    if (near[a] === 2) near[b] ||= 1;
    if (near[b] === 2) near[a] ||= 1;
  });
  return [...near.keys()].filter((patch) => near[patch]);
}

/** How far a vertex retreats in one round, as a share of the way to the next fallback. */
const RETREAT = 0.5;

/**
 * The surface of a cage, freed of self-crossings. Where patches cross, their vertices retreat by stages along
 * `fallbacks`, and only the patches that changed are checked again. It fails if the last fallback crosses too.
 */
export function untangle(
  cage: QuadMesh,
  fallbacks: readonly Float64Array[],
  chordMm: number,
): SoundSurface | undefined {
  const { corners } = cage;
  const stations = [cage.positionsMm, ...fallbacks];
  const positions = cage.positionsMm.slice();
  const retreats = new Float64Array(positions.length / 3);
  const cagePatches = new CagePatches(corners, retreats.length);
  const surface = cagePatches.surfaceOf(positions);
  const divisions = planDivisions(surface, chordMm);
  const mesh = roundedMesh(surface, divisions);
  let crossing = crossingPatches(mesh);
  if (crossing.length === 0) return { surface, mesh };

  for (let round = 0; crossing.length > 0; round++) {
    let blamed: Uint8Array = new Uint8Array(retreats.length);
    for (const patch of crossing) for (let corner = 0; corner < 4; corner++) blamed[corners[4 * patch + corner]] = 1;
    // A patch also depends on the ring around it, which must give way too where its own vertices were not enough.
    if (round > 0) blamed = widen(corners, blamed);
    const moved = blamed.map((isBlamed, vertex) => Number(isBlamed && retreats[vertex] < fallbacks.length));
    if (!moved.includes(1)) return undefined;
    moved.forEach((moves, vertex) => {
      if (!moves) return;
      retreats[vertex] += RETREAT;
      const next = Math.ceil(retreats[vertex]);
      for (let at = 3 * vertex; at < 3 * vertex + 3; at++) {
        positions[at] = stations[next][at] + (next - retreats[vertex]) * (stations[next - 1][at] - stations[next][at]);
      }
    });
    cagePatches.surfaceOf(positions, surface.pointsMm);
    const reshaped = widen(corners, moved);
    for (const patch of quadsTouching(corners, reshaped)) planPatch(surface, patch, chordMm, divisions);
    // Their neighbours keep their shape, but may be cut into other triangles along the common sides.
    const recut = quadsTouching(corners, widen(corners, reshaped));
    crossing = crossingPatches(roundedMesh(surface, divisions, withNeighboursInSpace(surface, recut)));
  }
  return { surface, mesh: roundedMesh(surface, divisions) };
}
