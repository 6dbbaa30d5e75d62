import type { Vec3 } from '../volume/vec3';

/** Something that the surface must not pass, in LPS millimetres. */
export type Barrier =
  | { readonly kind: 'point'; readonly centreMm: Vec3; readonly radiusMm: number }
  /** Shuts out the side of the plane away from the first seed; with a radius it is a disc, which shuts only itself. */
  | { readonly kind: 'plane'; readonly pointMm: Vec3; readonly normal: Vec3; readonly radiusMm?: number };

/** What the user says of a region. Only a seed is needed; the rest is estimated where it is absent. */
export interface RegionHints {
  readonly seedsMm: readonly Vec3[];
  /** Points that the region must not hold. */
  readonly exclusionsMm?: readonly Vec3[];
  /** The order in which the seeds and exclusions were given. Those that it leaves out follow, the seeds first. */
  readonly clickOrder?: readonly ('seed' | 'exclusion')[];
  /** Which reading of the clicks to take, from 1, the likeliest. */
  readonly candidate?: number;
  /** About how far the region reaches from the first seed. It is a cue and no limit. */
  readonly roughRadiusMm?: number;
  /** The region's lowest and highest intensity. These limits are then the boundary. */
  readonly range?: readonly [number, number];
  /** Enter no opening narrower than a ball of this radius. */
  readonly minRadiusMm?: number;
  /** Stay inside this box, whose sides follow the world's axes. */
  readonly boxMm?: { readonly min: Vec3; readonly max: Vec3 };
  readonly barriers?: readonly Barrier[];
  /** The Gaussian blur under which the boundary is sought. */
  readonly sigmaMm?: number;
}

/** Why the region ends at some place. */
export type Limit = 'edge' | 'range' | 'opening' | 'border' | 'box' | 'barrier';

/** What was found out about the region from its seeds. Intensities are in the scan's units. */
export interface RegionEstimate {
  readonly inside: number;
  readonly contrast: number;
  readonly noise: number;
  readonly sigmaMm: number;
  /** The opening radius in force, given or chosen; 0 for none. */
  readonly minRadiusMm: number;
  /** The standard deviation that noise leaves on one `boundaryOffset`. */
  readonly boundaryNoiseMm: number;
}

/** One reading of the clicks. */
export interface Candidate {
  /** Its number, from 1, the likeliest. */
  readonly candidate: number;
  /** Counted on a coarse grid, before any surface is built. */
  readonly roughVolumeMm3: number;
}

/** A narrow opening, with much behind it, that a least radius or the edge map shuts. */
export interface SuspectedLeak {
  readonly positionMm: Vec3;
}

/**
 * The scan as the balloon feels it. Positions are continuous voxel indices, and may lie anywhere, even outside the
 * scan. Values are computed brick by brick on first use, and never depend on the order of the queries.
 * The balloon's kernels call `level` and `boundaryOffset` without `this`, and far quicker where those are kernels too.
 */
export interface RegionField {
  readonly estimate: RegionEstimate;
  readonly leaks: readonly SuspectedLeak[];
  /** Every reading of the clicks, where a source offers a choice. The others are worked out only when asked for. */
  candidates?(): Candidate[];
  /** Continuous: positive where the surface may go, zero on a boundary, negative beyond it. */
  level(i: number, j: number, k: number): number;
  /**
   * The millimetres from a point near the boundary to the boundary's sub-voxel position, along the outward unit normal
   * (ni, nj, nk); negative where it lies behind the point, NaN where there is none within reach. The normal is given in
   * millimetres along the grid's axes: one millimetre along it is (ni / spacing[0], nj / spacing[1], nk / spacing[2]).
   */
  boundaryOffset(i: number, j: number, k: number, ni: number, nj: number, nk: number, reachMm: number): number;
  /** Whether it is known that no `limitAt` is an opening. */
  readonly isGapless?: boolean;
  /** What ends the region at a point on or near its boundary. */
  limitAt(i: number, j: number, k: number): Limit;
}
