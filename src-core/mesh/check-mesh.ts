import { pointAt, type Vec3 } from '../volume/vec3';
import { findCrossings } from './crossings';
import { facesOutward, nestShells, type Nesting } from './nesting';
import { meshTopology, type MeshTopology } from './topology';
import type { TriangleMesh } from './types';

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

/** For a mesh in 32-bit numbers that has been searched for crossings already. */
export function judgeMesh<Mesh extends TriangleMesh>(
  mesh: Mesh,
  crossingPairs: Uint32Array,
  nesting: Nesting = nestShells(mesh),
): Checked<Mesh> {
  const topology = meshTopology(mesh, nesting.enclosing.length);
  const oriented = facesOutward(nesting).every(Boolean);
  const crossings = crossingPairs.length / 2;
  const firstCrossingMm = crossings > 0 ? pointAt(mesh.positionsMm, mesh.triangles[3 * crossingPairs[0]]) : undefined;
  const valid = topology.closed && oriented && crossings === 0;
  return { ...mesh, check: { ...topology, oriented, crossings, firstCrossingMm, valid } };
}

function isInFloat32(values: Float64Array): boolean {
  for (let at = 0; at < values.length; at++) if (values[at] !== Math.fround(values[at])) return false;
  return true;
}

/** `provenApart` says that `findCrossings` has found none. That spares the search only where rounding changes nothing. */
export function checkMesh<Mesh extends TriangleMesh>(mesh: Mesh, provenApart = false): Checked<Mesh> {
  if (provenApart && isInFloat32(mesh.positionsMm)) {
    return judgeMesh(mesh, new Uint32Array());
  }
  const asWritten = { ...mesh, positionsMm: mesh.positionsMm.map(Math.fround) };
  return judgeMesh(asWritten, findCrossings(asWritten));
}
