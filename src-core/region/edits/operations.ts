import { smoothBox } from '../../edges/smooth-box';
import { forEachEnclosedRun } from '../../mesh/rasterize';
import { spacingOf, voxelSizeOf } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import { alongEach, boxAroundGrid, gridOfBox, GrowingBox, intersectBoxes, isEmptyBox } from '../../volume/voxel-box';
import { uniteBoxes, widenBox, type VoxelBox } from '../../volume/voxel-box';
import { depthOnGrid, ONE_VOXEL, toLevel, type Depth, type LevelSet } from '../level-set/level-set';
import { unpackShape, type Shape } from '../level-set/shape';
import { ramp } from '../statistics';
import { brushTool, strokeBox, strokeLevels } from './brush';
import { toolBetween } from './fill-between';
import { mapLevels, subtracted, toolOfLevels, united, type Operation, type Tool, type Workpiece } from './operation';
import { cutDepth } from './scissors';
import { snapOperation } from './snap';
import type { Brush, Edit, Stroke } from './types';

/** What is subtracted is widened by this many voxels, more than the two fits err by, so that the two do not overlap. */
const CLEARANCE_VOXELS = 0.05;
/** The filter flattens bumps up to about this many of its standard deviations across. */
const SIZE_PER_SIGMA = 2;

const inVoxels = (grid: Grid, mm: number) => alongEach((axis) => mm / spacingOf(grid.affine)[axis]);

export function shapeTool(grid: Grid, shape: Shape): Tool {
  const set = unpackShape(shape);
  return { box: boxAroundGrid(grid, set), depth: depthOnGrid(set, grid) };
}

export const widened =
  (depth: Depth): Depth =>
  (i, j, k) =>
    depth(i, j, k) + CLEARANCE_VOXELS;

const adding = ({ box, depth }: Tool): Operation => ({ box, apply: (any, before) => united(before(), any, depth) });

/** Its box holds only those of the solid's voxels that the tool comes near, so a cut through much else is still quick. */
function removing({ grid, solid }: Workpiece, depth: Depth, within = solid.box): Operation {
  const [box, searched] = [new GrowingBox(), intersectBoxes(within, solid.box)];
  const [x, y, z] = searched.first;
  if (!isEmptyBox(searched)) {
    forEachEnclosedRun(solid.mesh, gridOfBox(grid, searched), (first, last, j, k) => {
      for (let i = first; i <= last; i++) if (depth(x + i, y + j, z + k) > -1) box.include(x + i, y + j, z + k);
    });
  }
  return { box: widenBox(box, 1), apply: (any, before) => subtracted(before(), any, depth) };
}

function fillingBetween(piece: Workpiece, earlier: readonly Edit[]): Operation | undefined {
  const since = earlier.slice(earlier.findLastIndex(({ kind }) => kind === 'fill-between') + 1);
  const [paint, erase] = ['paint', 'erase'].map((wanted) =>
    toolBetween(
      piece.volume,
      piece.grid,
      since.filter((edit): edit is Brush => edit.kind === wanted),
    ),
  );
  const [add, remove] = [paint && adding(paint), erase && removing(piece, erase.depth, erase.box)];
  if (!add || !remove) return add ?? remove;
  return {
    box: uniteBoxes(add.box, remove.box),
    apply: (box, before) => remove.apply(box, () => add.apply(box, before)),
  };
}

function blurred({ size, affine, levels }: LevelSet, sigmaMm: number): Float32Array {
  const area = size[0] * size[1];
  const slices = Array.from({ length: size[2] }, (_, k) => levels.subarray(k * area, (k + 1) * area));
  return smoothBox(
    { size, affine, type: 'int8', slices, slope: 1 / ONE_VOXEL, intercept: 0 },
    [0, 0, 0],
    size,
    sigmaMm,
  );
}

/**
 * Blur moves a boundary inward by σ² times its mean curvature. Blurring by σ and by √2 σ, twice the first less the second
 * does not, so an organ keeps its size while its bumps go. Under a stroke it fades in over the outer half of the radius.
 */
function smoothing({ grid, solid }: Workpiece, sizeMm: number, stroke?: Stroke): Operation {
  const sigmaMm = sizeMm / SIZE_PER_SIGMA;
  const around = widenBox(solid.box, inVoxels(grid, sigmaMm));
  const area = stroke ? intersectBoxes(strokeBox(grid, stroke), around) : around;
  const steepening = Math.max(sigmaMm / voxelSizeOf(grid.affine) / 2, 1);
  let weightAt: Depth = () => 1;
  if (stroke) {
    const box = strokeBox(grid, stroke);
    const { depth } = toolOfLevels(strokeLevels(grid, stroke, box), box);
    const fade = Math.min(stroke.radiusMm / voxelSizeOf(grid.affine) / 2, 3);
    weightAt = (i, j, k) => ramp(depth(i, j, k), 0, fade);
  }
  return {
    box: area,
    apply(box, before) {
      const read = widenBox(area, inVoxels(grid, 4 * sigmaMm));
      const rough = solid.levelsIn(read);
      const wider = blurred(rough, Math.SQRT2 * sigmaMm);
      const smooth = blurred(rough, sigmaMm).map((depth, at) => steepening * (2 * depth - wider[at]));
      const { depth } = toolOfLevels({ ...rough, levels: Int8Array.from(smooth, toLevel) }, read);
      return mapLevels(before(), box, (level, i, j, k) => {
        const weight = weightAt(i, j, k);
        return weight > 0 ? toLevel((1 - weight) * (level / ONE_VOXEL) + weight * depth(i, j, k)) : level;
      });
    },
  };
}

function offsetting({ grid, solid }: Workpiece, byMm: number): Operation {
  return {
    box: widenBox(solid.box, inVoxels(grid, Math.max(byMm, 0))),
    apply: (box: VoxelBox) => solid.levelsIn(box, byMm),
  };
}

/** What an edit does to the level set of the surface before it. Undefined where it has nothing to act on. */
export function operationOf(
  edit: Exclude<Edit, { kind: 'keep-piece' | 'remove-piece' }>,
  piece: Workpiece,
  earlier: readonly Edit[],
): Operation | undefined {
  const { volume, grid, solid } = piece;
  switch (edit.kind) {
    case 'paint':
      return adding(brushTool(volume, grid, edit));
    case 'erase': {
      const { depth, box } = brushTool(volume, grid, edit);
      return removing(piece, depth, box);
    }
    case 'cut':
      return removing(piece, cutDepth(grid, edit));
    case 'fill-between':
      return fillingBetween(piece, earlier);
    case 'grow':
      return offsetting(piece, edit.distanceMm);
    case 'shrink':
      return offsetting(piece, -edit.distanceMm);
    case 'hollow':
      return {
        box: solid.box,
        apply(box, before) {
          const { levels } = solid.levelsIn(box, -edit.thicknessMm);
          return mapLevels(before(), box, (level, _i, _j, _k, at) => Math.min(level, -levels[at]));
        },
      };
    case 'smooth':
      return smoothing(piece, edit.sizeMm, edit.stroke);
    case 'unite':
      return adding(shapeTool(grid, edit.shape));
    case 'subtract': {
      const { depth, box } = shapeTool(grid, edit.shape);
      return removing(piece, widened(depth), box);
    }
    case 'intersect': {
      const { depth } = shapeTool(grid, edit.shape);
      return removing(piece, (i, j, k) => -depth(i, j, k));
    }
    case 'snap':
      return snapOperation(piece, edit.reachMm);
  }
}

/** A box round all that an edit may have to look at, given the box round the surface. It costs nothing to find. */
export function reachOf(edit: Edit, grid: Grid, box: VoxelBox): VoxelBox {
  const wider = (mm = 0) => widenBox(box, inVoxels(grid, mm));
  if (edit.kind === 'paint' || edit.kind === 'erase') return uniteBoxes(box, strokeBox(grid, edit));
  if (edit.kind === 'unite')
    return uniteBoxes(box, boxAroundGrid(grid, { ...edit.shape, affine: Float64Array.from(edit.shape.affine) }));
  if (edit.kind === 'smooth')
    return uniteBoxes(wider(3 * edit.sizeMm), edit.stroke ? strokeBox(grid, edit.stroke) : box);
  return wider(edit.kind === 'grow' ? edit.distanceMm : edit.kind === 'snap' ? edit.reachMm : 0);
}
