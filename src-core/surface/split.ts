import { createNet, gatherNet, transformNet } from '../bezier/bicubic';
import { identity } from '../bezier/matrix';
import { subdivisionMatrices } from '../bezier/subdivide';
import { oppositeHalfEdges } from '../mesh/half-edges';
import { squaredDistance } from '../volume/vec3';
import { patchLayout, surfaceToQuads } from './layout';
import { patchCount, type BezierSurface } from './types';

const WHOLE = [Float64Array.from(identity(4).flat())];
const HALVES = subdivisionMatrices(3, 0.5).map((half) => Float64Array.from(half.flat()));

/** The longest distance across a patch's control net along u (direction 0) or v (direction 1). */
function extent({ pointsMm, patches }: BezierSurface, patch: number, direction: number): number {
  const across = direction ? 4 : 1;
  const along = direction ? 3 : 12;
  let most = 0;
  for (let row = 0, slot = 16 * patch; row < 4; row++, slot += across) {
    most = Math.max(most, squaredDistance(pointsMm, patches[slot], pointsMm, patches[slot + along]));
  }
  return Math.sqrt(most);
}

/**
 * Algorithm 9 on a closed layout: halves each patch that is longer than `longestMm`. The thesis splits the patch's
 * whole row; here the cut runs on through the strip of quads until it closes. The shape does not change.
 * Returns the same object where nothing is too long.
 */
export function splitLongPatches(surface: BezierSurface, longestMm: number): BezierSurface {
  const { positionsMm, corners } = surfaceToQuads(surface);
  let vertexCount = positionsMm.length / 3;
  const opposite = oppositeHalfEdges(corners, vertexCount);
  const net = createNet();

  // By half-edge, the new vertex at its middle. A cut enters a quad by one side and leaves by the facing one.
  const middle = new Int32Array(corners.length).fill(-1);
  for (let patch = 0; patch < patchCount(surface); patch++) {
    for (let direction = 0; direction < 2; direction++) {
      if (extent(surface, patch, direction) <= longestMm) continue;
      for (let side = 4 * patch + direction; middle[side] < 0; side = opposite[side] ^ 2) {
        middle[side] = middle[opposite[side]] = vertexCount++;
      }
    }
  }
  if (vertexCount === positionsMm.length / 3) return surface;

  const partCorners: number[] = [];
  const partNets: Float64Array[] = [];
  for (let patch = 0, at = 0; at < corners.length; patch++, at += 4) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    const [alongU, alongV] = [0, 1].map((direction) => (middle[at + direction] < 0 ? WHOLE : HALVES));
    const centre = alongU === HALVES && alongV === HALVES ? vertexCount++ : -1;
    const vertices = [
      [corners[at], middle[at + 3], corners[at + 3]],
      [middle[at], centre, middle[at + 2]],
      [corners[at + 1], middle[at + 1], corners[at + 2]],
    ]
      .filter(([first]) => first >= 0)
      .map((row) => row.filter((vertex) => vertex >= 0));
    alongU.forEach((partU, i) =>
      alongV.forEach((partV, j) => {
        partCorners.push(vertices[i][j], vertices[i + 1][j], vertices[i + 1][j + 1], vertices[i][j + 1]);
        partNets.push(createNet());
        transformNet(partU, net, partV, partNets[partNets.length - 1]);
      }),
    );
  }
  const { patches, pointCount } = patchLayout(Uint32Array.from(partCorners), vertexCount);
  const pointsMm = new Float64Array(3 * pointCount);
  for (let slot = 0; slot < patches.length; slot++) {
    for (let c = 0; c < 3; c++) pointsMm[3 * patches[slot] + c] = partNets[slot >> 4][3 * (slot & 15) + c];
  }
  return { pointsMm, patches };
}
