import { findCrossings } from '../mesh/crossings';
import { roundedMesh, withNeighboursInSpace } from './crossing-patches';
import { planDivisions, planPatch } from './divisions';
import { patchCount, type BezierSurface, type MeshedSurface, type Tessellation } from './types';

/** Where a surface crosses itself. Both lists hold pairs, flat. */
export interface Crossings {
  readonly patches: Uint32Array;
  readonly triangles: Uint32Array;
  /** The triangles that were searched, which may be those of some patches only. */
  readonly mesh: Tessellation;
}

/** With a chord, each patch that moves is divided anew. Without one, the divisions are the caller's to change. */
type DivisionPlan =
  | { readonly chordMm: number; readonly divisions?: Uint8Array }
  | { readonly chordMm?: undefined; readonly divisions: Uint8Array };

/**
 * Finds the self-crossings of a surface that changes bit by bit, in the 32-bit triangles of an STL file. While the
 * layout stays the same object, each search after the first costs time only near what has changed.
 */
export class CrossingSearch {
  private last?: { surface: BezierSurface; divisions: Uint8Array; crossings: Crossings; isWhole: boolean };

  constructor(private readonly plan: DivisionPlan) {}

  /** The surface's points must not be changed afterwards. */
  find(surface: BezierSurface): Crossings {
    const { plan } = this;
    const last = this.last?.surface.patches === surface.patches ? this.last : undefined;
    const divisions =
      plan.chordMm === undefined
        ? plan.divisions.slice()
        : (last?.divisions ?? plan.divisions ?? planDivisions(surface, plan.chordMm));
    const mesh = roundedMesh(surface, divisions, last && this.suspects(surface, divisions));
    const triangles = findCrossings(mesh);
    const crossings = { mesh, triangles, patches: triangles.map((triangle) => mesh.patchOfTriangle[triangle]) };
    this.last = { surface, divisions, crossings, isWhole: !last };
    return crossings;
  }

  /** All triangles of the surface that was searched last. */
  wholeMesh(): Tessellation {
    const { surface, divisions, crossings, isWhole } = this.last!;
    return isWhole ? crossings.mesh : roundedMesh(surface, divisions);
  }

  /** The patches that crossed or have changed, their neighbours, which may be cut differently, and all near those. */
  private suspects(surface: BezierSurface, divisions: Uint8Array): number[] {
    const { pointsMm: now, patches } = surface;
    const last = this.last!;
    const before = last.surface.pointsMm;
    const isTouched = new Uint8Array(now.length / 3);
    for (let patch = 0; patch < patchCount(surface); patch++) {
      let isChanged =
        divisions[2 * patch] !== last.divisions[2 * patch] ||
        divisions[2 * patch + 1] !== last.divisions[2 * patch + 1];
      for (let slot = 16 * patch; !isChanged && slot < 16 * patch + 16; slot++) {
        const at = 3 * patches[slot];
        isChanged = now[at] !== before[at] || now[at + 1] !== before[at + 1] || now[at + 2] !== before[at + 2];
      }
      if (!isChanged) continue;
      if (this.plan.chordMm !== undefined) planPatch(surface, patch, this.plan.chordMm, divisions);
      for (let slot = 16 * patch; slot < 16 * patch + 16; slot++) isTouched[patches[slot]] = 1;
    }
    const suspects = new Set(last.crossings.patches);
    for (let slot = 0; slot < patches.length; slot++) if (isTouched[patches[slot]]) suspects.add(slot >> 4);
    return withNeighboursInSpace(surface, suspects);
  }
}

/** Gives the surface to try next, or nothing to give up. */
export type Remedy = (crossings: Crossings, round: number) => BezierSurface | undefined;

/**
 * Searches and remedies in turn, until the surface is free of crossings.
 *
 * The remedy is the caller's, because each must keep the surface within its own family: the balloon moves the vertices
 * of its cage, the B-spline its control mesh, the atlas its samples, and the refit its layout under a tolerance. A
 * tessellation may change its divisions.
 */
export function repairCrossings(
  first: BezierSurface | undefined,
  search: CrossingSearch,
  remedy: Remedy,
): MeshedSurface | undefined {
  for (let surface = first, round = 0; surface; round++) {
    const crossings = search.find(surface);
    if (crossings.patches.length === 0) return { surface, mesh: search.wholeMesh() };
    surface = remedy(crossings, round);
  }
  return undefined;
}
