import type { BalloonField } from '../balloon/field';
import { crossingPatches, roundedMesh, withNeighboursInSpace } from '../surface/crossing-patches';
import { planDivisions, planPatch } from '../surface/divisions';
import { measureSurface } from '../surface/measure';
import { splitLongPatches } from '../surface/split';
import { DEFAULT_CHORD_VOXELS } from '../surface/tessellate';
import { patchCount, type BezierSurface, type Tessellation } from '../surface/types';

/** The same surface, with its patches quartered until their mean side is at most this many voxels. */
export function withPatchesUpTo(field: BalloonField, surface: BezierSurface, voxels: number): BezierSurface {
  const sideMm = Math.sqrt(measureSurface(surface).areaMm2 / patchCount(surface));
  return sideMm <= voxels * field.voxelMm ? surface : withPatchesUpTo(field, splitLongPatches(surface, 0), voxels);
}

/** Looks for self-crossings in a surface that is changed bit by bit. After the first look, only the changes cost time. */
export class CrossingWatch {
  private readonly chordMm: number;
  private last?: { surface: BezierSurface; divisions: Uint8Array; crossing: Uint32Array; mesh?: Tessellation };

  constructor(voxelMm: number) {
    this.chordMm = DEFAULT_CHORD_VOXELS * voxelMm;
  }

  /** The patches whose triangles, as an STL file holds them, cross others: pairs, in a flat list. */
  crossingsOf(surface: BezierSurface): Uint32Array {
    const divisions = this.last?.divisions ?? planDivisions(surface, this.chordMm);
    const chosen = this.last && this.nearChanges(this.last.surface, surface, this.last.crossing, divisions);
    const mesh = roundedMesh(surface, divisions, chosen);
    const crossing = crossingPatches(mesh);
    this.last = { surface, divisions, crossing, mesh: chosen ? undefined : mesh };
    return crossing;
  }

  /** The triangles of the surface that was looked at last. */
  get mesh(): Tessellation {
    const { surface, divisions, mesh } = this.last!;
    return mesh ?? roundedMesh(surface, divisions);
  }

  /** Plans the changed patches anew. Gives them, their neighbours, which may be cut differently, and all near those. */
  private nearChanges(
    before: BezierSurface,
    surface: BezierSurface,
    crossing: Uint32Array,
    divisions: Uint8Array,
  ): number[] {
    const { pointsMm, patches } = surface;
    const isChanged = new Uint8Array(patchCount(surface));
    const hasMoved = (at: number) => pointsMm[at] !== before.pointsMm[at];
    patches.forEach((point, slot) => {
      if (hasMoved(3 * point) || hasMoved(3 * point + 1) || hasMoved(3 * point + 2)) isChanged[slot >> 4] = 1;
    });
    const isTouched = new Uint8Array(pointsMm.length / 3);
    isChanged.forEach((changed, patch) => {
      if (!changed) return;
      planPatch(surface, patch, this.chordMm, divisions);
      for (const point of patches.subarray(16 * patch, 16 * patch + 16)) isTouched[point] = 1;
    });
    const suspects = new Set(crossing);
    patches.forEach((point, slot) => {
      if (isTouched[point]) suspects.add(slot >> 4);
    });
    return withNeighboursInSpace(surface, suspects);
  }
}
