import { nestShells } from '../mesh/nesting';
import { labelShells } from '../mesh/topology';
import { triangulateQuads } from '../mesh/triangulate-quads';
import type { GuardedCage } from './fit';

/** The cage of a cavity that the fit has shrunk to this many voxels holds about two within its patches. */
const SPECK_VOXELS = 4;

/** Leaves out the cavities that the fit has collapsed, or turned inside out, since it found no boundary for them. */
export function withoutSpecks(cage: GuardedCage, voxelMm: number): GuardedCage {
  const { corners, fallbacks } = cage;
  if (labelShells(corners, 4, cage.positionsMm.length / 3).shells === 1) return cage;
  const { triangles } = triangulateQuads(cage);
  const before = nestShells({ positionsMm: fallbacks[0], triangles }).volumesMm3;
  const { shellOfVertex, volumesMm3 } = nestShells({ positionsMm: cage.positionsMm, triangles });
  const stays = (vertex: number) =>
    before[shellOfVertex[vertex]] > 0 || volumesMm3[shellOfVertex[vertex]] < -SPECK_VOXELS * voxelMm ** 3;

  let kept = 0;
  const renumbered = shellOfVertex.map((_, vertex) => (stays(vertex) ? kept++ : -1));
  if (kept === renumbered.length) return cage;
  const keep = (positions: Float64Array) => positions.filter((_, at) => renumbered[(at / 3) | 0] >= 0);
  return {
    positionsMm: keep(cage.positionsMm),
    corners: corners.filter((vertex) => renumbered[vertex] >= 0).map((vertex) => renumbered[vertex]),
    fallbacks: fallbacks.map(keep),
  };
}
