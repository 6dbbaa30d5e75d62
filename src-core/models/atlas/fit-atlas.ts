import { InputError } from '../../errors';
import type { TriangleMesh } from '../../mesh/types';
import type { Progress } from '../../progress';
import { repairCrossings } from '../../surface/repair-crossings';
import { deformSurface, sampleSurface } from '../../surface/samples';
import { patchCount, type BezierSurface, type MeshedSurface } from '../../surface/types';
import { pointAt, subtract } from '../../volume/vec3';
import { crossingSearchFor } from '../soundness';
import { blendAt } from './blend';
import type { Chart } from './chart';
import { coverMesh, type PlacedChart } from './cover';

export interface Atlas {
  readonly kind: 'atlas';
  readonly toleranceMm: number;
  /** From the largest. Their vertices are the surface's samples. */
  readonly charts: readonly PlacedChart[];
  /** The share of the samples that keep all or part of the balloon's position, because the blend failed or crossed itself. */
  readonly unblendedShare: number;
}

/** A sample at a crossing keeps these shares of its motion, in turn. */
const RETREATS = [1, 0.5, 0];
const MOST_ROUNDS = 30;

/** Every patch as 3 x 3 cells between its samples. */
export function sampleTriangles({ patches }: BezierSurface): Uint32Array {
  const cells = [0, 1, 2, 4, 5, 6, 8, 9, 10].flatMap((slot) => [0, 4, 5, 0, 5, 1].map((offset) => slot + offset));
  const triangles = new Uint32Array((cells.length * patches.length) / 16);
  for (let base = 0, at = 0; base < patches.length; base += 16)
    for (const slot of cells) triangles[at++] = patches[base + slot];
  return triangles;
}

/** Gives the numbers of the charts that hold a vertex. */
export function chartsByVertex(charts: readonly PlacedChart[], vertexCount: number): (vertex: number) => Uint32Array {
  const start = new Uint32Array(vertexCount + 2);
  for (const { vertices } of charts) for (const vertex of vertices) start[vertex + 2]++;
  for (let vertex = 2; vertex < start.length; vertex++) start[vertex] += start[vertex - 1];
  const holders = new Uint32Array(start[vertexCount + 1]);
  charts.forEach(({ vertices }, chart) => vertices.forEach((vertex) => (holders[start[vertex + 1]++] = chart)));
  return (vertex) => holders.subarray(start[vertex], start[vertex + 1]);
}

/** How each vertex moves onto the blended surface, and the share of that motion it takes: 0 where there is no blend. */
function blendMotions({ positionsMm }: TriangleMesh, normals: Float64Array, charts: readonly PlacedChart[]) {
  const motionsMm = new Float64Array(positionsMm.length);
  const retreats = new Uint8Array(positionsMm.length / 3);
  const holdersOf = chartsByVertex(charts, retreats.length);
  const holders: Chart[] = [];
  for (let vertex = 0; vertex < retreats.length; vertex++) {
    holders.length = 0;
    for (const chart of holdersOf(vertex)) holders.push(charts[chart].chart);
    const point = pointAt(positionsMm, vertex);
    const blended = blendAt(holders, point, pointAt(normals, vertex));
    if (blended) motionsMm.set(subtract(blended, point), 3 * vertex);
    else retreats[vertex] = RETREATS.length - 1;
  }
  return { motionsMm, retreats };
}

/**
 * The quadric atlas of a surface that does not cross itself, and the bicubics that meet the blend at every sample.
 * Where those would cross, as in a wall thinner than the tolerance, the samples go back to the given surface.
 */
export function fitAtlas(
  source: BezierSurface,
  toleranceMm: number,
  voxelMm: number,
  progress?: Progress,
): { atlas: Atlas; sound: MeshedSurface } {
  const { pointsMm, normals } = sampleSurface(source);
  const mesh = { positionsMm: pointsMm, triangles: sampleTriangles(source) };
  const charts = coverMesh(mesh, normals, toleranceMm, progress);
  const { motionsMm, retreats } = blendMotions(mesh, normals, charts);
  const blended = (round: number) => {
    progress?.('Checking the blend', round / MOST_ROUNDS);
    return deformSurface(
      source,
      motionsMm.map((motion, at) => motion * RETREATS[retreats[Math.floor(at / 3)]]),
    );
  };
  const sound = repairCrossings(blended(0), crossingSearchFor(voxelMm), ({ patches: crossing }, round) => {
    if (round + 1 === MOST_ROUNDS) return undefined;
    const samplesOf = (patch: number) => [...source.patches.subarray(16 * patch, 16 * patch + 16)];
    const blamed = new Set([...new Set(crossing)].flatMap(samplesOf));
    const canRetreat = (sample: number) => retreats[sample] < RETREATS.length - 1;
    // A patch that is back in place may still be cut differently along the side of a neighbour that is not.
    const stuck = new Set([...crossing].filter((patch) => !samplesOf(patch).some(canRetreat)).flatMap(samplesOf));
    for (let patch = 0; stuck.size > 0 && patch < patchCount(source); patch++) {
      if (samplesOf(patch).some((sample) => stuck.has(sample)))
        samplesOf(patch).forEach((sample) => blamed.add(sample));
    }
    for (const sample of blamed) if (canRetreat(sample)) retreats[sample]++;
    return blended(round + 1);
  });
  const unblendedShare = retreats.filter(Boolean).length / retreats.length;
  if (sound) return { atlas: { kind: 'atlas', toleranceMm, charts, unblendedShare }, sound };
  throw new InputError(
    'model-crosses',
    'The atlas crosses itself where walls are too thin for it. Use the Bézier model.',
  );
}
