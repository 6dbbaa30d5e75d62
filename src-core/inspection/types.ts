import type { Vec3 } from '../volume/vec3';

/** The surface's area by value. Bin b covers `fromMm + b stepMm` up to the next. */
export interface AreaHistogram {
  readonly fromMm: number;
  readonly stepMm: number;
  readonly areasMm2: readonly number[];
}

/** What every quantity over the surface reports. Medians and means are weighted by area. */
export interface Distribution {
  readonly minMm: number;
  readonly medianMm: number;
  readonly meanMm: number;
  readonly maxMm: number;
  readonly measuredAreaMm2: number;
  readonly unmeasuredAreaMm2: number;
  readonly histogram: AreaHistogram;
}

export interface Thickness extends Distribution {
  /** The point of the surface from which the least thickness was measured, and the point across the wall. */
  readonly thinnestAtMm: Vec3;
  readonly thinnestToMm: Vec3;
  readonly limitMm?: number;
  readonly areaUnderLimitMm2?: number;
}

/** A pore or an inclusion. */
export interface Defect {
  readonly centreMm: Vec3;
  readonly volumeMm3: number;
  /** Of the ball with the same volume. */
  readonly diameterMm: number;
  /** 1 for a ball, and less for every other shape. */
  readonly sphericity: number;
  /** From its boundary to the part's outer surface. */
  readonly surfaceDistanceMm: number;
}

export interface Pores {
  /** Pores over material and pores. */
  readonly porosity: number;
  readonly poreVolumeMm3: number;
  /** Material and pores together. */
  readonly partVolumeMm3: number;
  /** The diameter of the smallest round, empty pore that is found half the time. */
  readonly detectionLimitMm: number;
  /** From the largest. */
  readonly list: readonly Defect[];
  readonly inclusions: readonly Defect[];
}

export const GAUGE_KINDS = ['plane', 'sphere', 'cylinder'] as const;
export type GaugeKind = (typeof GAUGE_KINDS)[number];

export interface GaugeRequest {
  readonly kind: GaugeKind;
  /** A point on the face, or near it. */
  readonly pointMm: Vec3;
}

export interface Gauge {
  readonly kind: GaugeKind;
  /** A sphere's centre, the middle of a cylinder's axis, or the centroid of a plane face. */
  readonly centreMm: Vec3;
  /** Of a sphere or a cylinder. */
  readonly diameterMm?: number;
  /** Whether that is a hollow or a bore. */
  readonly hollow?: boolean;
  /** Of a cylinder. */
  readonly axis?: Vec3;
  /** Of a plane, out of the material. */
  readonly normal?: Vec3;
  /** From the face's lowest point to its highest, about the fitted shape. */
  readonly formMm: number;
  readonly rmsMm: number;
  readonly areaMm2: number;
}

export interface GaugeRelation {
  /** The two gauges' numbers, from 1. */
  readonly between: readonly [number, number];
  /** Absent where a plane is not parallel to the other gauge. */
  readonly distanceMm?: number;
  /** From 0 for parallel to 90. Absent where one is a sphere. */
  readonly angleDegrees?: number;
}

/** Positive where the part has too much material. */
export interface Deviation extends Distribution {
  readonly rmsMm: number;
  readonly minAtMm: Vec3;
  readonly maxAtMm: Vec3;
  readonly toleranceMm: number;
  /** Of the measured area. */
  readonly shareWithinTolerance: number;
  /** Four rows of four, from the nominal's own coordinates to the scan's. */
  readonly nominalToScan: readonly (readonly number[])[];
  /** Whether another pose fits as well. */
  readonly ambiguous: boolean;
}

export const MILLIMETRES_IN = { um: 0.001, mm: 1, cm: 10, in: 25.4, m: 1000 } as const;
export type Unit = keyof typeof MILLIMETRES_IN;

export interface DeviationSettings {
  /** The default is `best-fit`. With `none` the nominal stays where it is. */
  readonly alignment?: 'best-fit' | 'none';
  /** The unit of the nominal's coordinates. The default is `mm`. */
  readonly unit?: Unit;
  /** The default is about half a voxel. */
  readonly toleranceMm?: number;
}
