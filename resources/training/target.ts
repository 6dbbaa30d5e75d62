import { boundsOf, cellCount, cellToVoxel, perAxis, voxelGrid } from '../../src-core/region/cell-grid';
import { add } from '../../src-core/volume/vec3';
import { containsVoxel } from '../../src-core/volume/volume';
import type { Draws } from './draws';
import { asDrawn } from './outlining';
import type { GeneratedScan } from './scenes/scanner';
import type { Structure } from './scenes/scene';
import { cropMask, largestPiece, type Piece } from './simulated-user';

const FEWEST_VOXELS = 100;

/** The voxels of some structures. A break in a thin part is finer than a scan shows, so it leaves no piece out. */
function pieceOf({ volume, labels, extents }: GeneratedScan, ...structures: Structure[]): Piece | undefined {
  const wanted = structures.flatMap((structure) => structure.labels);
  const corners = wanted.flatMap((label) => extents[label] ?? []);
  if (!corners.length) return undefined;
  const { low, high } = boundsOf(corners);
  const grid = { ...voxelGrid(volume), origin: low, size: perAxis((axis) => high[axis] - low[axis] + 1) };
  const chosen = new Uint8Array(256).map((_, label) => +wanted.includes(label));
  const mask = new Uint8Array(cellCount(grid));
  for (let z = low[2], cell = 0; z <= high[2]; z++) {
    for (let y = low[1]; y <= high[1]; y++) {
      const row = volume.size[0] * (y + volume.size[1] * z);
      for (let at = row + low[0]; at <= row + high[0]; at++) mask[cell++] = chosen[labels[at]];
    }
  }
  return (structures.some(({ isScattered }) => isScattered) ? largestPiece : cropMask)(grid, mask);
}

/** A structure that touches the piece, if a few steps from random voxels of it find one. */
function neighbourOf({ volume, labels, structures }: GeneratedScan, piece: Piece, own: Structure, draws: Draws) {
  for (let tried = 0; tried < 300; tried++) {
    const cell = draws.integer(0, piece.state.length - 1);
    const voxel = add(cellToVoxel(piece.grid, cell), [draws.sign(), draws.sign(), 0]);
    if (!piece.state[cell] || !containsVoxel(volume, voxel)) continue;
    const label = labels[voxel[0] + volume.size[0] * (voxel[1] + volume.size[1] * voxel[2])];
    const neighbour = structures.find((other) => other.labels.includes(label));
    if (neighbour && !own.labels.includes(label)) return neighbour;
  }
}

/** A structure, and now and then two that touch. Small ones are mostly passed over. */
export function chooseTarget(scan: GeneratedScan, draws: Draws): Piece | undefined {
  if (!scan.structures.length) return undefined;
  const structure = draws.oneOf(scan.structures, ({ weight }) => weight);
  const piece = pieceOf(scan, structure);
  if (!piece || piece.count < draws.logUniform(FEWEST_VOXELS, 15 * FEWEST_VOXELS)) return undefined;
  const neighbour = draws.chance(0.07) ? neighbourOf(scan, piece, structure, draws) : undefined;
  return asDrawn(scan.volume, (neighbour && pieceOf(scan, structure, neighbour)) ?? piece, draws);
}
