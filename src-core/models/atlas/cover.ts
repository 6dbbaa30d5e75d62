import { cornersByVertex, nextCorner } from '../../mesh/topology';
import type { TriangleMesh } from '../../mesh/types';
import type { Progress } from '../../progress';
import { seededRandom } from '../../volume/random';
import { add, normalize, pointAt, scale } from '../../volume/vec3';
import { fitHeight } from '../quadratic-height';
import {
  alongLeastBend,
  BAND_TOLERANCES,
  classify,
  COVERING_SHARE,
  frameAround,
  INNER_SHARE,
  largestResidual,
  rhoOf,
  toLocal,
  type Chart,
  type ChartFrame,
} from './chart';

/** A chart with the vertices of the mesh that lie in it: the paper's open set U. */
export interface PlacedChart {
  readonly chart: Chart;
  readonly vertices: Uint32Array;
}

/** A disc grows by the first factor until its quadric fails, and then by the second from the last that held. */
const GROWTHS = [1.5, 1.1];
/** It is then drawn out into these ellipses while they hold, so that one chart runs along a tube or a rim. */
const STRETCHES = [1.4, 2, 3, 4.5, 7];
/** The largest disc has no tolerance to spare, so the ellipses are this much narrower. */
const NARROWING = 0.9;
/** A chart's normals stay within 60° of its own, so that it is a height field with room to spare. */
const LEAST_FACING = 0.5;
/** The smallest chart is kept whatever its fit, and ends where the surface turns its back. */
const LEAST_FACING_OF_SMALLEST = 0.1;

class Coverer {
  private readonly fans: ReturnType<typeof cornersByVertex>;
  /** The vertices of the latest flood, and their coordinates in its frame. */
  private readonly reached: Uint32Array;
  private readonly local: Float64Array;
  private readonly stamps: Uint32Array;
  private stamp = 0;
  private farthestMm = 0;
  private readonly rhoOfVertex: Float64Array;

  constructor(
    private readonly mesh: TriangleMesh,
    private readonly normals: Float64Array,
    private readonly toleranceMm: number,
  ) {
    const count = mesh.positionsMm.length / 3;
    this.fans = cornersByVertex(mesh.triangles, count);
    [this.reached, this.stamps] = [new Uint32Array(count), new Uint32Array(count)];
    [this.local, this.rhoOfVertex] = [new Float64Array(3 * count), new Float64Array(count)];
  }

  /** The largest chart around a triangle whose quadric stays within the tolerance, or else the smallest that holds it. */
  grow(triangle: number): Chart {
    const seeds = [...this.mesh.triangles.subarray(3 * triangle, 3 * triangle + 3)];
    const sum = (of: Float64Array) => seeds.map((vertex) => pointAt(of, vertex)).reduce(add);
    const frame = frameAround(scale(sum(this.mesh.positionsMm), 1 / 3), normalize(sum(this.normals)));
    const fit = (within: ChartFrame, radiusMm: number, isStrict: boolean) => {
      const count = this.flood(within, radiusMm, seeds, isStrict);
      const height = count > 0 ? fitHeight(this.local, count, radiusMm * within.stretch) : [];
      const residualMm = count > 0 ? largestResidual(height, this.local, count) : Infinity;
      // An open sheet that fits whole would grow for ever.
      return { frame: within, radiusMm, height, residualMm, isWhole: this.farthestMm < COVERING_SHARE * radiusMm };
    };
    const smallestMm = (1.01 * Math.max(...seeds.map((vertex) => this.rho(frame, vertex)))) / COVERING_SHARE;
    let best = fit(frame, smallestMm, false);
    let failedMm = best.residualMm > this.toleranceMm ? 0 : Infinity;
    for (const growth of GROWTHS) {
      while (!best.isWhole && growth * best.radiusMm < 0.99 * failedMm) {
        const next = fit(frame, growth * best.radiusMm, true);
        if (next.residualMm <= this.toleranceMm) best = next;
        else failedMm = next.radiusMm;
      }
    }
    const turned = alongLeastBend(frame, best.height);
    const discMm = best.radiusMm;
    for (const stretch of best.isWhole ? [] : STRETCHES) {
      const next = fit({ ...turned, stretch }, Math.max(NARROWING * discMm, smallestMm), true);
      if (next.residualMm > this.toleranceMm) break;
      best = next;
    }
    const { radiusMm, height, residualMm } = best;
    const bandMm = BAND_TOLERANCES * Math.max(this.toleranceMm, residualMm);
    return {
      ...best.frame,
      radiusMm,
      innerRadiusMm: INNER_SHARE * radiusMm,
      height,
      residualMm,
      bandMm,
      ...classify(height, radiusMm, best.frame.stretch),
    };
  }

  /** The vertices of a chart around a triangle, and the triangles that it covers, each with the radius that this takes. */
  extentOf(chart: Chart, triangle: number): { vertices: Uint32Array; covered: Uint32Array; needsMm: Float32Array } {
    const { triangles } = this.mesh;
    const seeds = [...triangles.subarray(3 * triangle, 3 * triangle + 3)];
    const vertices = this.reached.slice(0, this.flood(chart, chart.radiusMm, seeds, false));
    const rho = (corner: number) =>
      this.stamps[triangles[corner]] === this.stamp ? this.rhoOfVertex[triangles[corner]] : Infinity;
    const [covered, needsMm]: number[][] = [[], []];
    for (const vertex of vertices) {
      for (let at = this.fans.start[vertex]; at < this.fans.start[vertex + 1]; at++) {
        const corner = this.fans.corners[at];
        const needMm = corner % 3 ? Infinity : Math.max(rho(corner), rho(corner + 1), rho(corner + 2)) / COVERING_SHARE;
        if (needMm > chart.radiusMm) continue;
        covered.push(corner / 3);
        needsMm.push(needMm);
      }
    }
    return { vertices, covered: Uint32Array.from(covered), needsMm: Float32Array.from(needsMm) };
  }

  private rho(frame: ChartFrame, vertex: number, at = 0): number {
    const { local, mesh } = this;
    toLocal(
      frame,
      mesh.positionsMm[3 * vertex],
      mesh.positionsMm[3 * vertex + 1],
      mesh.positionsMm[3 * vertex + 2],
      local,
      at,
    );
    return rhoOf(frame, local[at], local[at + 1]);
  }

  /**
   * Gathers the vertices within the radius that are connected to the seeds, and one ring more, on which the weight is
   * zero. Gives their number; if `isStrict`, 0 as soon as the surface turns too far.
   */
  private flood(frame: ChartFrame, radiusMm: number, seeds: number[], isStrict: boolean): number {
    const { reached, stamps, normals, fans, rhoOfVertex } = this;
    const { triangles } = this.mesh;
    const [nx, ny, nz] = frame.axes[2];
    const stamp = ++this.stamp;
    let count = 0;
    this.farthestMm = 0;
    const reach = (vertex: number) => {
      stamps[vertex] = stamp;
      rhoOfVertex[vertex] = this.rho(frame, vertex, 3 * count);
      this.farthestMm = Math.max(this.farthestMm, rhoOfVertex[vertex]);
      reached[count++] = vertex;
    };
    seeds.forEach(reach);
    for (let next = 0; next < count; next++) {
      const vertex = reached[next];
      if (rhoOfVertex[vertex] >= radiusMm) continue;
      const facing = normals[3 * vertex] * nx + normals[3 * vertex + 1] * ny + normals[3 * vertex + 2] * nz;
      if (isStrict && facing < LEAST_FACING) return 0;
      if (facing < LEAST_FACING_OF_SMALLEST) continue;
      for (let at = fans.start[vertex]; at < fans.start[vertex + 1]; at++) {
        const neighbour = triangles[nextCorner(fans.corners[at])];
        if (stamps[neighbour] !== stamp) reach(neighbour);
      }
    }
    return count;
  }
}

function shuffledIndices(count: number): Uint32Array {
  const random = seededRandom(1);
  const order = new Uint32Array(count);
  for (let at = 0; at < count; at++) {
    const other = Math.floor(random() * (at + 1));
    [order[at], order[other]] = [order[other], at];
  }
  return order;
}

/**
 * Covers a mesh with overlapping charts. Each grows from a triangle that none covers yet. Then, from the smallest, each
 * shrinks to what it alone covers, or goes: that leaves fewer primitives and larger pure areas.
 */
export function coverMesh(
  mesh: TriangleMesh,
  normals: Float64Array,
  toleranceMm: number,
  progress?: Progress,
): PlacedChart[] {
  const coverer = new Coverer(mesh, normals, toleranceMm);
  const covers = new Uint16Array(mesh.triangles.length / 3);
  const grown = [];
  let done = 0;
  for (const triangle of shuffledIndices(covers.length)) {
    if (covers[triangle]) continue;
    const chart = coverer.grow(triangle);
    const { covered, needsMm } = coverer.extentOf(chart, triangle);
    for (const each of covered) done += covers[each]++ ? 0 : 1;
    grown.push({ chart, triangle, covered, needsMm });
    progress?.('Fitting quadrics', done / covers.length);
  }

  const placed: PlacedChart[] = [];
  for (const { chart, triangle, covered, needsMm } of grown.sort((a, b) => a.chart.radiusMm - b.chart.radiusMm)) {
    const neededMm = needsMm.reduce(
      (most, needMm, at) => (covers[covered[at]] === 1 ? Math.max(most, needMm) : most),
      0,
    );
    covered.forEach((each, at) => (covers[each] -= needsMm[at] > neededMm ? 1 : 0));
    if (neededMm === 0) continue;
    const radiusMm = Math.min(neededMm * (1 + 1e-6), chart.radiusMm);
    const shrunk = { ...chart, radiusMm, innerRadiusMm: INNER_SHARE * radiusMm };
    placed.push({ chart: shrunk, vertices: coverer.extentOf(shrunk, triangle).vertices });
  }
  return placed.reverse();
}
