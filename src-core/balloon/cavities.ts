import { labelShells } from '../mesh/topology';
import type { Lattice } from './lattice';
import { directionOfPatch, nodeOfPatch, type LatticeCage } from './swept-record';

export interface Cavity {
  /** An unswept node inside it. */
  readonly node: number;
  readonly volumeMm3: number;
}

/** The shells that face inward. Along each row, the patches that end and begin runs of swept nodes give their count. */
export function findCavities(lattice: Lattice, { corners, cells, keys }: LatticeCage): Cavity[] {
  const { shellOfVertex, shells } = labelShells(corners, 4, cells.length);
  if (shells === 1) return [];
  const sweptNodes = new Float64Array(shells);
  const beyond = new Int32Array(shells);
  for (let quad = 0; quad < keys.length; quad++) {
    const direction = directionOfPatch(keys[quad]);
    if (direction >= 2) continue;
    const shell = shellOfVertex[corners[4 * quad]];
    const node = nodeOfPatch(keys[quad]);
    sweptNodes[shell] += direction === 0 ? node + 1 : -node;
    beyond[shell] = node + lattice.steps[direction];
  }
  return Array.from(sweptNodes, (count, shell) => ({
    node: beyond[shell],
    volumeMm3: -count * lattice.cellMm ** 3,
  })).filter(({ volumeMm3 }) => volumeMm3 > 0);
}
