export interface PointSet {
  /** Point p has its x, y, z at 3p, 3p + 1, 3p + 2, in LPS millimetres. */
  readonly pointsMm: Float64Array;
  readonly warnings: readonly string[];
}
