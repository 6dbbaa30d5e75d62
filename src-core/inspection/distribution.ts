import type { AreaHistogram, Distribution } from './types';

const ABOUT_BINS = 40;

/** A figure for each vertex of the part's mesh, NaN where none was measured, and what they come to. */
export interface SurfaceMap<Summary> {
  readonly valuesMm: Float32Array;
  /** The values that the colours span. */
  readonly rangeMm: readonly [number, number];
  readonly summary: Summary;
}

/** The nearest of 1, 2 and 5 times a power of ten. */
export function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  const leading = value / power;
  return Number((power * (leading < 1.5 ? 1 : leading < 3.5 ? 2 : leading < 7.5 ? 5 : 10)).toPrecision(1));
}

/** The measured values of a map, in rising order, each weighted by its area. */
export class AreaDistribution {
  /** The measured vertices. */
  readonly order: Uint32Array;
  readonly areaMm2: number;

  constructor(
    private readonly values: Float32Array,
    private readonly areasMm2: Float64Array,
  ) {
    this.order = new Uint32Array(values.length)
      .map((_, vertex) => vertex)
      .filter((vertex) => !Number.isNaN(values[vertex]))
      .sort((a, b) => values[a] - values[b]);
    this.areaMm2 = this.integral(() => 1);
  }

  /** The integral of a function of the value over the measured area. */
  integral(of: (value: number) => number): number {
    return this.order.reduce((sum, vertex) => sum + this.areasMm2[vertex] * of(this.values[vertex]), 0);
  }

  quantile(share: number): number {
    let left = share * this.areaMm2;
    const reached = this.order.find((vertex) => (left -= this.areasMm2[vertex]) <= 0);
    return this.values[reached ?? this.order[this.order.length - 1]];
  }

  private histogram(least: number, greatest: number, finestMm: number): AreaHistogram {
    const stepMm = roundStep(Math.max((greatest - least) / ABOUT_BINS, finestMm));
    const first = Math.floor(least / stepMm);
    const areasMm2 = new Array<number>(Math.floor(greatest / stepMm) - first + 1).fill(0);
    for (const vertex of this.order)
      areasMm2[Math.floor(this.values[vertex] / stepMm) - first] += this.areasMm2[vertex];
    return { fromMm: Number((first * stepMm).toPrecision(12)), stepMm, areasMm2 };
  }

  /** Needs at least one measured value. */
  summary(voxelMm: number): Distribution {
    const [minMm, maxMm] = [this.order[0], this.order[this.order.length - 1]].map((vertex) => this.values[vertex]);
    return {
      minMm,
      medianMm: this.quantile(0.5),
      meanMm: this.integral((value) => value) / this.areaMm2,
      maxMm,
      measuredAreaMm2: this.areaMm2,
      unmeasuredAreaMm2: this.areasMm2.reduce((sum, area, at) => sum + (Number.isNaN(this.values[at]) ? area : 0), 0),
      histogram: this.histogram(minMm, maxMm, voxelMm / 100),
    };
  }
}

/** `count` vertices, each standing for an equal share of the area. A vertex of no area is never taken. */
export function sampleByArea(areas: Float64Array, count: number): number[] {
  const share = areas.reduce((sum, area) => sum + area, 0) / count;
  const chosen: number[] = [];
  // The golden ratio shifts each pick within its share, so that picks follow no row of a regular mesh.
  for (let vertex = 0, passed = 0; vertex < areas.length; vertex++) {
    passed += areas[vertex];
    while (chosen.length < count && passed > share * (chosen.length + ((chosen.length * 0.618034) % 1)))
      chosen.push(vertex);
  }
  return chosen;
}
