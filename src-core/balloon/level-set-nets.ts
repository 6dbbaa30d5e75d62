import type { QuadMesh } from '../mesh/types';
import { depthOf, type LevelSet } from '../region/level-set/level-set';
import { affineFromAxes } from '../volume/affine';
import type { Grid } from '../volume/volume';
import { Lattice } from './lattice';
import { mendPinches, placeVertices } from './surface-nets';
import { cellCentres, SweptRecord } from './swept-record';

/** The level of a node that joins two others which touch only diagonally: the neck is a fifth of a voxel thick. */
const NECK_LEVEL = 4;
/** In choosing such a node, a depth in a neighbour's territory counts this many times. */
const TRESPASS = 4;

/** A cage in the indices of a level set. At the middles of their cells its vertices are sure to give no crossings. */
export interface NetCage extends QuadMesh {
  readonly cellCentres: Float64Array;
  /** The level set with the necks that mending has added, for the cage to be fitted to. */
  readonly mended: LevelSet;
}

export const inVoxels = ({ size }: Grid): Grid => ({
  size,
  affine: affineFromAxes([1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]),
});

/** The patches of a net with a node at every voxel: one for each edge that the boundary cuts. */
export function countCutEdges({ size, levels }: LevelSet): number {
  const [row, layer] = [size[0], size[0] * size[1]];
  let count = 0;
  for (let at = layer; at < levels.length; at++) {
    const level = levels[at];
    count += ((level ^ levels[at - 1]) >>> 31) + ((level ^ levels[at - row]) >>> 31);
    count += (level ^ levels[at - layer]) >>> 31;
  }
  return count;
}

/** The layout that the balloon would arrive at, laid on all pieces of a level set at once. `cell` is in voxels. */
export function netOf(set: LevelSet, cell = 1): NetCage {
  const lattice = new Lattice(inVoxels(set), [0, 0, 0], cell);
  const record = new SweptRecord(lattice);
  const mended = { ...set, levels: set.levels.slice() };
  const [columns, rows, layers] = set.size;
  const depth = depthOf(set, mended.levels);
  const territory = depthOf(set, set.territory ?? set.levels, 0);
  const origin = lattice.cellAt([0, 0, 0]);
  for (let c = 0; c * cell < layers - 1; c++) {
    for (let b = 0; b * cell < rows - 1; b++) {
      const first = origin + b * lattice.steps[2] + c * lattice.steps[4];
      const row = columns * (b + rows * c);
      for (let a = 0; a * cell < columns - 1; a++) {
        if ((cell === 1 ? set.levels[row + a] : depth(a * cell, b * cell, c * cell)) > 0) record.sweep(first + a);
      }
    }
  }
  const depthAt = (node: number) => depth(lattice.x(node), lattice.y(node), lattice.z(node));
  mendPinches(
    record,
    (node) => depthAt(node) + TRESPASS * Math.min(territory(...lattice.position(node)), 0),
    (node) => {
      record.sweep(node);
      if (cell === 1)
        mended.levels[lattice.x(node) + columns * (lattice.y(node) + rows * lattice.z(node))] = NECK_LEVEL;
    },
  );
  placeVertices(record, (node, direction) => {
    const inside = depthAt(node);
    return inside > 0 ? inside / (inside - depthAt(node + lattice.steps[direction])) : 0;
  });
  const { positionsMm, corners, cells } = record.cage();
  return { positionsMm, corners, cellCentres: cellCentres(lattice, cells), mended };
}
