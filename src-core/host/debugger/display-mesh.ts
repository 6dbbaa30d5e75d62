import { createNet, gatherNet, NetSampler } from '../../bezier/bicubic';
import { CORNER_SLOTS, SIDE_SLOTS } from '../../surface/layout';
import { patchCount, type BezierSurface } from '../../surface/types';
import { normalizeAll } from '../../volume/vec3';
import type { DisplayMesh } from '../protocol/evolution';

/** Enough for a smooth outline at full screen, and few enough to build, send and draw in one blink. */
const TRIANGLE_BUDGET = 60_000;
const MOST_DIVISIONS = 12;

export interface SampledMesh extends DisplayMesh {
  /** The control point, and so the sample, whose parameters are nearest to each vertex's. */
  readonly sampleOfVertex: Uint32Array;
}

/** Every patch on the same grid. Neighbours share the vertices of their side, so the mesh is closed. */
export function displayMesh(surface: BezierSurface): SampledMesh {
  const { pointsMm, patches } = surface;
  const count = patchCount(surface);
  const n = Math.min(MOST_DIVISIONS, Math.max(1, Math.floor(Math.sqrt(TRIANGLE_BUDGET / (2 * count)))));
  const row = n + 1;
  const sampler = new NetSampler(Array.from({ length: row }, (_, at) => at / n));
  const cornerNodes = [0, row * n, row * n + n, n];
  const sideStrides = [row, 1, -row, -1];
  const nearestSlot = Uint8Array.from(
    { length: row * row },
    (_, node) => 4 * Math.round((3 * Math.floor(node / row)) / n) + Math.round((3 * (node % row)) / n),
  );

  // A corner's control point leads to its vertex; a side's lower inner control point to the first of its n - 1.
  const vertexOfPoint = new Int32Array(pointsMm.length / 3).fill(-1);
  const positionsMm = new Float32Array(3 * count * row * row);
  const sampleOfVertex = new Uint32Array(count * row * row);
  const triangles = new Uint32Array(6 * n * n * count);
  const normals = new Float64Array(positionsMm.length);
  const [net, vertexOfNode] = [createNet(), new Uint32Array(row * row)];
  let vertexCount = 0;
  const claim = (point: number, vertices: number) =>
    vertexOfPoint[point] >= 0 ? vertexOfPoint[point] : (vertexOfPoint[point] = (vertexCount += vertices) - vertices);

  for (let patch = 0, written = 0; patch < count; patch++) {
    const base = 16 * patch;
    for (let side = 0; side < 4; side++) {
      vertexOfNode[cornerNodes[side]] = claim(patches[base + CORNER_SLOTS[side]], 1);
      const near = patches[base + SIDE_SLOTS[4 * side + 1]];
      const far = patches[base + SIDE_SLOTS[4 * side + 2]];
      const first = claim(Math.min(near, far), n - 1);
      for (let along = 1; along < n; along++) {
        vertexOfNode[cornerNodes[side] + along * sideStrides[side]] = first + (near < far ? along : n - along) - 1;
      }
    }
    for (let a = 1; a < n; a++) for (let b = 1; b < n; b++) vertexOfNode[row * a + b] = vertexCount++;

    gatherNet(pointsMm, patches, patch, net);
    sampler.sample(net);
    for (let node = 0; node < row * row; node++) {
      for (let x = 0; x < 3; x++) {
        positionsMm[3 * vertexOfNode[node] + x] = sampler.points[3 * node + x];
        normals[3 * vertexOfNode[node] + x] += sampler.areaNormals[3 * node + x];
      }
      sampleOfVertex[vertexOfNode[node]] = patches[base + nearestSlot[node]];
      if (node >= row * n || node % row === n) continue;
      triangles[written] = triangles[written + 3] = vertexOfNode[node];
      triangles[written + 1] = vertexOfNode[node + row];
      triangles[written + 2] = triangles[written + 4] = vertexOfNode[node + row + 1];
      triangles[written + 5] = vertexOfNode[node + 1];
      written += 6;
    }
  }
  normalizeAll(normals.subarray(0, 3 * vertexCount));
  return {
    positionsMm: positionsMm.slice(0, 3 * vertexCount),
    normals: new Float32Array(normals.subarray(0, 3 * vertexCount)),
    triangles,
    divisions: n,
    sampleOfVertex: sampleOfVertex.subarray(0, vertexCount),
  };
}
