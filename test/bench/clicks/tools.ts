// A tool takes a scan, the clicks and perhaps a box, and returns a mask of the scan's voxels and any warnings.
import { smoothBox } from '../../../src-core/edges/smooth-box';
import { MinHeap } from '../../../src-core/freespace/min-heap';
import { forEachEnclosedRun } from '../../../src-core/mesh/rasterize';
import { segmentVolume } from '../../../src-core/pipeline/segment';
import { perAxis } from '../../../src-core/region/cell-grid';
import { voxelSizeOf } from '../../../src-core/volume/affine';
import { voxelToWorld } from '../../../src-core/volume/volume';

export const indexOf = ({ size }, [i, j, k]) => i + size[0] * (j + size[1] * k);
const emptyMask = ({ size }) => new Uint8Array(size[0] * size[1] * size[2]);

export function hintsOf(volume, clicks, box, candidate) {
  const points = (side) =>
    clicks.filter(({ inside }) => inside === side).map(({ voxel }) => voxelToWorld(volume, voxel));
  const clickOrder = clicks.map(({ inside }) => (inside ? 'seed' : 'exclusion'));
  return { seedsMm: points(true), exclusionsMm: points(false), clickOrder, boxMm: box?.boxMm, candidate };
}

/** The voxels that the exported mesh encloses. */
export function voxform(volume, clicks, box, candidate) {
  const { region, report } = segmentVolume(volume, hintsOf(volume, clicks, box, candidate));
  const mask = emptyMask(volume);
  forEachEnclosedRun(region.mesh, volume, (first, last, j, k) =>
    mask.fill(1, indexOf(volume, [first, j, k]), indexOf(volume, [last, j, k]) + 1),
  );
  return { mask, warnings: report.warnings };
}

/**
 * Fast grow-cut (Zhu et al. 2014), the rule of 3D Slicer's "Grow from seeds": each voxel goes to the mark with the least
 * summed change of intensity on the way. It needs a background, so those faces of the box that lie within the scan are one.
 */
export function growCut(volume, clicks, { low, high }) {
  const [INSIDE, OUTSIDE, RIM] = [1, 2, 3];
  const origin = perAxis((axis) => low[axis] - 1);
  const crop = { size: perAxis((axis) => high[axis] - low[axis] + 3) };
  const values = smoothBox(volume, origin, crop.size, 0.7 * voxelSizeOf(volume.affine));
  const marks = emptyMask(crop).fill(RIM);
  const paint = (from, to, write) => {
    for (let k = Math.max(from[2], low[2]); k <= Math.min(to[2], high[2]); k++) {
      for (let j = Math.max(from[1], low[1]); j <= Math.min(to[1], high[1]); j++) {
        for (let i = Math.max(from[0], low[0]); i <= Math.min(to[0], high[0]); i++)
          write(indexOf(crop, [i - origin[0], j - origin[1], k - origin[2]]), i, j, k);
      }
    }
  };
  paint(low, high, (at) => (marks[at] = OUTSIDE));
  const innerHigh = perAxis((axis) => high[axis] - +(high[axis] < volume.size[axis] - 1));
  paint(
    perAxis((axis) => low[axis] + +(low[axis] > 0)),
    innerHigh,
    (at) => (marks[at] = 0),
  );
  for (const { voxel, inside } of clicks)
    paint(
      voxel.map((index) => index - 1),
      voxel.map((index) => index + 1),
      (at) => (marks[at] = inside ? INSIDE : OUTSIDE),
    );

  const costs = Float64Array.from(marks, (mark) => (mark ? 0 : Infinity));
  const settled = new Uint8Array(marks.length);
  const heap = new MinHeap();
  marks.forEach((mark, at) => mark && mark !== RIM && heap.push(at, 0));
  const offsets = Array.from({ length: 27 }, (_, near) =>
    indexOf(
      crop,
      perAxis((axis) => (Math.floor(near / 3 ** axis) % 3) - 1),
    ),
  );
  while (!heap.isEmpty) {
    const at = heap.pop();
    if (settled[at]) continue;
    settled[at] = 1;
    for (const offset of offsets) {
      const cost = costs[at] + Math.abs(values[at + offset] - values[at]);
      if (cost >= costs[at + offset]) continue;
      costs[at + offset] = cost;
      marks[at + offset] = marks[at];
      heap.push(at + offset, cost);
    }
  }
  const mask = emptyMask(volume);
  paint(low, high, (at, ...voxel) => (mask[indexOf(volume, voxel)] = marks[at] === INSIDE ? 1 : 0));
  return { mask, warnings: [] };
}
