import type { Vec3 } from '../../volume/vec3';
import type { LevelSet } from './level-set';

/** The pieces, joined through faces, that hold any of the given voxels. The outermost voxels must be outside. */
export function piecesHolding(set: LevelSet, voxels: readonly Vec3[]): LevelSet {
  const { size } = set;
  const [row, layer] = [size[0], size[0] * size[1]];
  const levels = set.levels.map((level) => -Math.abs(level));
  const pending = voxels.map(([i, j, k]) => Math.round(i) + row * Math.round(j) + layer * Math.round(k));
  while (pending.length > 0) {
    const at = pending.pop()!;
    if (!(set.levels[at] > 0) || levels[at] > 0) continue;
    levels[at] = set.levels[at];
    for (const step of [1, row, layer]) {
      if (set.levels[at + step] > levels[at + step]) pending.push(at + step);
      if (set.levels[at - step] > levels[at - step]) pending.push(at - step);
    }
  }
  return { ...set, levels };
}
