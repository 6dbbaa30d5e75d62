import type { SurfaceSamples } from '../../surface/samples';
import { applyAffine, invertAffine } from '../../volume/affine';
import { sampleLinear } from '../../volume/sample';
import { add, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import type { Volume } from '../../volume/volume';
import { toLocal } from './chart';
import type { PlacedChart } from './cover';
import { flatten } from './flatten';

export interface UnfoldedChart {
  readonly pixels: number;
  /** The scan's values in rows from the top, as seen from outside; NaN beyond the chart. */
  readonly values: Float32Array;
  readonly widthMm: number;
}

const PIXELS = 192;

/** The triangles whose vertices are all chosen, with those vertices numbered afresh. */
function submesh(triangles: Uint32Array, chosen: Uint32Array): { vertices: number[]; triangles: Uint32Array } {
  const isChosen = new Set(chosen);
  const numbers = new Map<number, number>();
  const kept: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    if (!(isChosen.has(triangles[at]) && isChosen.has(triangles[at + 1]) && isChosen.has(triangles[at + 2]))) continue;
    for (const vertex of triangles.subarray(at, at + 3)) {
      if (!numbers.has(vertex)) numbers.set(vertex, numbers.size);
      kept.push(numbers.get(vertex)!);
    }
  }
  return { vertices: [...numbers.keys()], triangles: Uint32Array.from(kept) };
}

/** The part of a sampled surface that a chart holds, laid flat, with the scan's values at `depthMm` below it. */
export function unfoldChart(
  { pointsMm, normals }: SurfaceSamples,
  allTriangles: Uint32Array,
  { chart, vertices: chartVertices }: PlacedChart,
  volume: Volume,
  depthMm: number,
): UnfoldedChart {
  const { vertices, triangles } = submesh(allTriangles, chartVertices);
  const positionsMm = new Float64Array(3 * vertices.length);
  vertices.forEach((vertex, at) => toLocal(chart, ...pointAt(pointsMm, vertex), positionsMm, 3 * at));
  const { flatMm, radiusMm } = flatten({ positionsMm, triangles }, chart.stretch);
  const toVoxel = invertAffine(volume.affine);
  const voxels = vertices.map((vertex) =>
    applyAffine(toVoxel, subtract(pointAt(pointsMm, vertex), scale(pointAt(normals, vertex), depthMm))),
  );
  const toPixel = (mm: number) => ((mm / radiusMm + 1) * PIXELS - 1) / 2;

  const values = new Float32Array(PIXELS ** 2).fill(NaN);
  for (let at = 0; at < triangles.length; at += 3) {
    const corners = [...triangles.subarray(at, at + 3)];
    const [xs, ys] = [
      corners.map((corner) => toPixel(flatMm[2 * corner])),
      corners.map((corner) => toPixel(-flatMm[2 * corner + 1])),
    ];
    const areaFacing = (corner: number, x: number, y: number) => {
      const [a, b] = [(corner + 1) % 3, (corner + 2) % 3];
      return (xs[a] - x) * (ys[b] - y) - (ys[a] - y) * (xs[b] - x);
    };
    const area = areaFacing(0, xs[0], ys[0]);
    for (let y = Math.ceil(Math.min(...ys)); y <= Math.max(...ys); y++) {
      for (let x = Math.ceil(Math.min(...xs)); x <= Math.max(...xs); x++) {
        const shares = corners.map((_, corner) => areaFacing(corner, x, y) / area);
        if (!shares.every((share) => share >= -1e-9)) continue;
        const voxel = corners.reduce<Vec3>(
          (sum, corner, which) => add(sum, scale(voxels[corner], shares[which])),
          [0, 0, 0],
        );
        values[x + PIXELS * y] = sampleLinear(volume, ...voxel);
      }
    }
  }
  return { pixels: PIXELS, values, widthMm: 2 * radiusMm };
}
