import { withKernels } from '../kernels/scratch';
import { planDivisions } from './divisions';
import { SURFACE_KERNELS } from './kernels';
import { allPatches, roundedMesh, takeTessellation } from './tessellate';
import { patchCount, type BezierSurface, type MeshedSurface, type Tessellation } from './types';

/** Where a surface crosses itself. Both lists hold pairs, flat. */
export interface Crossings {
  readonly patches: Uint32Array;
  readonly triangles: Uint32Array;
  /** The triangles that were searched pair by pair, which are those of some patches only. */
  readonly mesh: Tessellation;
}

/** With a chord, each patch that moves is divided anew. Without one, the divisions are the caller's to change. */
type DivisionPlan =
  | { readonly chordMm: number; readonly divisions?: Uint8Array }
  | { readonly chordMm?: undefined; readonly divisions: Uint8Array };

interface Searched {
  readonly surface: BezierSurface;
  /** Two words for each patch, which change if it moves. */
  readonly fingerprints: Uint32Array;
  readonly divisions: Uint8Array;
  readonly crossings: Crossings;
}

/**
 * Finds the self-crossings of a surface that changes bit by bit, in the 32-bit triangles of an STL file. Most patches are
 * cleared whole (see assembly/doubtful-patches.ts), and only the triangles of the others are compared. While the layout
 * stays the same object, each search after the first looks only near what has changed or crossed.
 */
export class CrossingSearch {
  private last?: Searched;

  constructor(private readonly plan: DivisionPlan) {}

  /** The surface's points may be overwritten for the next search. */
  find(surface: BezierSurface): Crossings {
    const { chordMm, divisions: given } = this.plan;
    const last = this.last?.surface.patches === surface.patches ? this.last : undefined;
    const planned = chordMm === undefined ? given : (last?.divisions ?? given ?? planDivisions(surface, chordMm));
    this.last = withKernels(SURFACE_KERNELS, (kernels, scratch) => {
      const [points, patches, divisions] = [surface.pointsMm, surface.patches, planned].map((values) =>
        scratch.place(values),
      );
      const fingerprints = kernels.fingerprintsOf(points, patches);
      const suspects = last
        ? kernels.changedPatches(fingerprints, scratch.place(last.fingerprints))
        : scratch.place(new Uint8Array(patchCount(surface)).fill(1));
      if (last) {
        if (chordMm !== undefined) kernels.planDivisions(points, patches, chordMm, divisions, suspects);
        kernels.markRecutPatches(
          patches,
          surface.pointsMm.length / 3,
          divisions,
          scratch.place(last.divisions),
          suspects,
        );
        const isSuspect = scratch.view(Uint8Array, suspects);
        for (const patch of last.crossings.patches) isSuspect[patch] = 1;
      }
      const doubtful = scratch.during(() => {
        const near = last ? kernels.patchesNear(points, patches, suspects) : scratch.place(allPatches(surface));
        return scratch.take(
          Uint32Array,
          kernels.doubtfulPatches(kernels.tessellate(points, patches, divisions, near, 1, 0), suspects),
        );
      });
      const parts = kernels.meshParts(kernels.tessellate(points, patches, divisions, scratch.place(doubtful), 1, 1));
      const [positions, corners] = scratch.results(parts);
      const triangles = scratch.take(Uint32Array, kernels.findCrossings(positions, corners));
      const mesh = takeTessellation(scratch, parts);
      return {
        surface,
        fingerprints: scratch.take(Uint32Array, fingerprints),
        divisions: scratch.take(Uint8Array, divisions),
        crossings: { mesh, triangles, patches: triangles.map((triangle) => mesh.patchOfTriangle[triangle]) },
      };
    });
    return this.last.crossings;
  }

  /** All triangles of the surface that was searched last. */
  wholeMesh(): Tessellation {
    return roundedMesh(this.last!.surface, this.last!.divisions);
  }
}

/** The given patches, and all whose control points' box overlaps one of theirs. */
export function withNeighboursInSpace(surface: BezierSurface, patches: Iterable<number>): Uint32Array {
  const isGiven = new Uint8Array(patchCount(surface));
  for (const patch of patches) isGiven[patch] = 1;
  return withKernels(SURFACE_KERNELS, (kernels, scratch) => {
    const blocks = [surface.pointsMm, surface.patches, isGiven].map((values) => scratch.place(values));
    return scratch.take(Uint32Array, kernels.patchesNear(...blocks));
  });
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
