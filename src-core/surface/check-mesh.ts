import { InputError } from '../errors';
import { pointAt, type Vec3 } from '../volume/vec3';
import { facesOutward, nestShells } from './bodies';
import { findCrossings } from './crossings';
import { MOST_DIVISIONS, planDivisions } from './divisions';
import { tessellatePatches } from './tessellate';
import { meshTopology, type MeshTopology } from './topology';
import type { BezierSurface, Tessellation, TriangleMesh } from './types';

export interface MeshCheck extends MeshTopology {
  /** Every triangle faces out of the material: away from a body, and into a cavity. */
  readonly oriented: boolean;
  /** Pairs of triangles that cross or touch. Two vertices at one place count, so welding by position changes nothing. */
  readonly crossings: number;
  readonly firstCrossingMm?: Vec3;
  readonly valid: boolean;
}

/** A mesh whose coordinates are float32 values, as mesh files store them, and what was found for those coordinates. */
export type Checked<Mesh extends TriangleMesh = TriangleMesh> = Mesh & { readonly check: MeshCheck };

/** Each round takes half as many parts again, so the last has under a fiftieth of the chord error. */
const REFINING_ROUNDS = 5;

/** Checking so many takes several gigabytes, and an STL of them is one more. */
const MOST_TRIANGLES = 20e6;

export function cellCount(divisions: Uint8Array): number {
  let cells = 0;
  for (let at = 0; at < divisions.length; at += 2) cells += divisions[at] * divisions[at + 1];
  return cells;
}

function rounded<Mesh extends TriangleMesh>(mesh: Mesh): Mesh {
  return { ...mesh, positionsMm: mesh.positionsMm.map(Math.fround) };
}

function judged<Mesh extends TriangleMesh>(mesh: Mesh, crossingPairs: Uint32Array): Checked<Mesh> {
  const topology = meshTopology(mesh);
  const oriented = facesOutward(nestShells(mesh)).every(Boolean);
  const crossings = crossingPairs.length / 2;
  const firstCrossingMm = crossings > 0 ? pointAt(mesh.positionsMm, mesh.triangles[3 * crossingPairs[0]]) : undefined;
  const valid = topology.closed && oriented && crossings === 0;
  return { ...mesh, check: { ...topology, oriented, crossings, firstCrossingMm, valid } };
}

/** `provenApart` says that `findCrossings` has found none. That spares the search only where rounding changes nothing. */
export function checkMesh<Mesh extends TriangleMesh>(mesh: Mesh, provenApart = false): Checked<Mesh> {
  if (provenApart && mesh.positionsMm.every((value) => value === Math.fround(value))) {
    return judged(mesh, new Uint32Array());
  }
  const asWritten = rounded(mesh);
  return judged(asWritten, findCrossings(asWritten));
}

/** The triangles of two sheets that are nearer than the chord may cross; there the patches are divided more finely. */
export function tessellateChecked(surface: BezierSurface, chordMm: number): Checked<Tessellation> {
  const divisions = planDivisions(surface, chordMm);
  if (2 * cellCount(divisions) > MOST_TRIANGLES) {
    throw new InputError(
      'chord-too-small',
      `A chord of ${chordMm} mm needs more than ${MOST_TRIANGLES / 1e6} million triangles. Give a larger chord.`,
    );
  }
  for (let round = 0; ; round++) {
    const mesh = rounded(tessellatePatches(surface, divisions));
    const pairs = findCrossings(mesh);
    if (pairs.length === 0 || round === REFINING_ROUNDS) return judged(mesh, pairs);
    for (const patch of new Set(pairs.map((triangle) => mesh.patchOfTriangle[triangle]))) {
      for (const at of [2 * patch, 2 * patch + 1])
        divisions[at] = Math.min(Math.ceil(1.5 * divisions[at]), MOST_DIVISIONS);
    }
  }
}
