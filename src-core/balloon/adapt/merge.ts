import type { QuadMesh } from '../../mesh/types';
import { CalmField, squaredDistance } from './calm-field';
import { QuadEditor } from '../../mesh/quad-editor';

/** The last passes even out the valences. Cut short at 14, they left a fold in 18% of the cages of a hollow ball. */
const MOST_PASSES = 30;
/** Passes end when one removes less than this share of the quads. */
const LEAST_GAIN = 0.015;
/** A quad is merged away when its side is below this share of the size allowed there. */
const SMALL_SHARE = 0.75;
/** The ground counts as calm where it allows patches this many times as large as the cage's own. */
const CALM_SIZE = 1.3;
const MOST_VALENCE = 7;

/** A coarser cage. Its vertex v was vertex origins[v] of the fine one, or -1 if it has been moved since. */
export interface MergedCage extends QuadMesh {
  readonly origins: Int32Array;
}

const irregularity = (valence: number) => (valence - 4) ** 2;

class Merger {
  private readonly mesh: QuadEditor;
  private readonly positions: Float64Array;
  /** The vertex of the ground nearest to each vertex. */
  private readonly grounds: Int32Array;
  /** The pass in which each vertex was last part of an edit; 0 for never. */
  private readonly editedIn: Uint8Array;
  private quads: Uint32Array;
  private pass = 0;

  constructor(
    cage: QuadMesh,
    private readonly field: CalmField,
    private readonly calmMm: number,
  ) {
    this.positions = cage.positionsMm.slice();
    this.grounds = new Int32Array(field.sizesMm.length).map((_, vertex) => vertex);
    this.editedIn = new Uint8Array(this.grounds.length);
    this.mesh = new QuadEditor(cage.corners, this.grounds.length);
    this.quads = new Uint32Array(cage.corners.length / 4)
      .map((_, quad) => quad)
      .filter((quad) => this.allowedMm(quad) > calmMm);
  }

  run(): MergedCage {
    for (let gain = 1; gain > LEAST_GAIN && this.pass < MOST_PASSES;) {
      this.pass++;
      const before = this.quads.length;
      for (const quad of this.quads) this.collapseIfSmall(quad);
      this.quads = this.quads.filter((quad) => this.mesh.isUsed(quad));
      this.relax();
      for (const quad of this.quads) for (let side = 0; side < 4; side++) this.rotateIfBetter(4 * quad + side);
      this.relax();
      gain = 1 - this.quads.length / before;
    }
    return this.compact();
  }

  private allowedMm(quad: number): number {
    let least = Infinity;
    for (let at = 4 * quad; at < 4 * quad + 4; at++) {
      least = Math.min(least, this.field.sizesMm[this.grounds[this.mesh.origin[at]]]);
    }
    return least;
  }

  private squared(a: number, b: number): number {
    return squaredDistance(this.positions, a, this.positions, b);
  }

  private collapseIfSmall(quad: number): void {
    const { mesh, positions, editedIn, pass } = this;
    const { origin: corners, valences } = mesh;
    const first = this.squared(corners[4 * quad], corners[4 * quad + 2]);
    const second = this.squared(corners[4 * quad + 1], corners[4 * quad + 3]);
    // A square's side squared is half its diagonal's.
    if ((first + second) / 4 > (SMALL_SHARE * this.allowedMm(quad)) ** 2) return;
    const excess =
      valences[corners[4 * quad]] +
      valences[corners[4 * quad + 2]] -
      valences[corners[4 * quad + 1]] -
      valences[corners[4 * quad + 3]];
    const halfEdge = 4 * quad + Number(first * (1 + 0.2 * excess) > second);
    const [a, c] = [corners[halfEdge], corners[halfEdge ^ 2]];
    if (editedIn[a] === pass || editedIn[c] === pass || valences[a] + valences[c] - 2 > MOST_VALENCE) return;
    const [b, d] = [mesh.cornerAfter(halfEdge, 1), mesh.cornerAfter(halfEdge, 3)];
    if (!mesh.collapse(halfEdge)) return;
    for (let k = 0; k < 3; k++) positions[3 * a + k] = (positions[3 * a + k] + positions[3 * c + k]) / 2;
    editedIn[a] = editedIn[b] = editedIn[d] = pass;
  }

  /** Turns an edge where that brings valences nearer to 4 without stretching it, or shortens it at no cost to them. */
  private rotateIfBetter(halfEdge: number): void {
    const { mesh, editedIn } = this;
    const { valences } = mesh;
    const other = mesh.opposite[halfEdge];
    const a = mesh.origin[halfEdge];
    const b = mesh.origin[other];
    if (other < halfEdge || valences[a] + valences[b] < 9 || this.allowedMm(other >> 2) <= this.calmMm) return;
    for (let steps = 1; steps <= 2; steps++) {
      const c = mesh.cornerAfter(halfEdge, steps + 1);
      const d = mesh.cornerAfter(other, steps + 1);
      let cost = 0;
      cost +=
        irregularity(valences[a] - 1) -
        irregularity(valences[a]) +
        irregularity(valences[b] - 1) -
        irregularity(valences[b]);
      cost +=
        irregularity(valences[c] + 1) -
        irregularity(valences[c]) +
        irregularity(valences[d] + 1) -
        irregularity(valences[d]);
      // A cluster of low valences shrinks to a blister that folds. Only a far longer edge opens its neck.
      const room = Math.max(6 * this.squared(a, b), this.allowedMm(halfEdge >> 2) ** 2);
      if (cost > 0 || this.squared(c, d) > (cost < 0 ? room : this.squared(a, b))) continue;
      if (!mesh.rotate(halfEdge, steps)) continue;
      editedIn[a] = editedIn[b] = editedIn[c] = editedIn[d] = this.pass;
      return;
    }
  }

  /** Moves each lately edited vertex to the mean of its neighbours, and back onto the ground. */
  private relax(): void {
    const { mesh, positions, grounds, editedIn } = this;
    for (let vertex = 0; vertex < grounds.length; vertex++) {
      const valence = mesh.valences[vertex];
      if (valence === 0 || editedIn[vertex] < Math.max(this.pass - 1, 1)) continue;
      positions.fill(0, 3 * vertex, 3 * vertex + 3);
      for (let left = valence, out = mesh.leaving[vertex]; left > 0; left--, out = mesh.turnBack(out)) {
        const neighbour = mesh.cornerAfter(out, 1);
        for (let c = 0; c < 3; c++) positions[3 * vertex + c] += positions[3 * neighbour + c] / valence;
      }
      grounds[vertex] = this.field.project(positions, vertex, grounds[vertex]);
    }
  }

  private compact(): MergedCage {
    const { mesh } = this;
    const kept = new Int32Array(this.grounds.length)
      .map((_, vertex) => vertex)
      .filter((vertex) => mesh.valences[vertex] > 0);
    const renumbered = new Uint32Array(this.grounds.length);
    kept.forEach((vertex, at) => (renumbered[vertex] = at));
    return {
      positionsMm: new Float64Array(3 * kept.length).map((_, at) => this.positions[3 * kept[(at / 3) | 0] + (at % 3)]),
      corners: Uint32Array.from(mesh.origin.filter((vertex) => vertex >= 0).map((vertex) => renumbered[vertex])),
      origins: kept.map((vertex) => (this.editedIn[vertex] ? -1 : vertex)),
    };
  }
}

/**
 * Merges the quads of a cage, whose own are about `quadMm` across, where the shape is calm. The topology stays, and so
 * do the quads at any vertex that `pinned` marks.
 */
export function mergeCalmQuads(cage: QuadMesh, quadMm: number, largestMm: number, pinned?: Uint8Array): MergedCage {
  const field = new CalmField(cage, largestMm);
  pinned?.forEach((isPinned, vertex) => isPinned && (field.sizesMm[vertex] = 0));
  return new Merger(cage, field, CALM_SIZE * quadMm).run();
}
