import { contour } from '../balloon/contour';
import { MOST_PATCHES } from '../balloon/cell-ladder';
import { countCutEdges } from '../balloon/level-set-nets';
import { changesBetween, splice, SPLICE_MARGIN } from '../balloon/splice';
import type { SoundSurface } from '../balloon/untangle';
import { defaultChordMm } from '../formats/export/region';
import type { TriangleMesh } from '../mesh/types';
import { subtracted, type Operation, type Workpiece } from '../region/edits/operation';
import { operationOf, reachOf, shapeTool, widened } from '../region/edits/operations';
import type { Edit } from '../region/edits/types';
import { BAND_VOXELS, DEEPEST, evenGrid, isEmptySet, type LevelSet } from '../region/level-set/level-set';
import { MeshSolid } from '../region/level-set/mesh-solid';
import type { Shape } from '../region/level-set/shape';
import { tessellateIroned } from '../surface/checked-tessellation';
import { MOST_DIVISIONS, planDivisions } from '../surface/divisions';
import { surfaceToQuads } from '../surface/layout';
import { pieceAt, withPatches } from '../surface/pieces';
import { tessellate, tessellatePatches } from '../surface/tessellate';
import { patchCount } from '../surface/types';
import { voxelSizeOf } from '../volume/affine';
import type { Grid, Volume } from '../volume/volume';
import {
  boxAroundPoints,
  forEachVoxel,
  gridOfBox,
  gridWithSteps,
  isEmptyBox,
  uniteBoxes,
  voxelCount,
  widenBox,
  type VoxelBox,
} from '../volume/voxel-box';
import { quadSizeMm } from '../balloon/cage-space';

/** An edit works on no more voxels than this, at about 15 bytes each. A larger one is worked out on a coarser grid. */
const MOST_VOXELS = 2 ** 26;
/** Snapping searches along the normals of vertices this many voxels apart. */
const SNAP_SPACING_VOXELS = 1.5;
/** Edits measure from a mesh of about this many triangles, with a chord up to this many times shorter than usual. */
const CLOSE_TRIANGLES = 100_000;
const MOST_FINER = 5;
const NO_MESH: TriangleMesh = { positionsMm: new Float64Array(), triangles: new Uint32Array() };

/** What all the edits of one surface share. */
export interface EditContext {
  readonly volume: Volume;
  readonly origin?: LevelSet;
  readonly keepOut?: Shape;
}

export type EditOutcome =
  | { readonly sound: SoundSurface; readonly isLocal: boolean }
  /** The edit is passed over. */
  | { readonly refusal: 'changes nothing' | 'would leave nothing' };

/** The scan's grid with thick slices subdivided, unless the surface came from a finer one. */
function editingGrid({ volume, origin }: EditContext): Grid {
  const grid = evenGrid(volume);
  return origin && voxelSizeOf(origin.affine) < 0.9 * voxelSizeOf(grid.affine) ? evenGrid(origin) : grid;
}

/** The grid, or one so much coarser that a box of it is small enough. */
function affordableGrid(grid: Grid, box: VoxelBox): Grid {
  const step = isEmptyBox(box) ? 0 : Math.cbrt(voxelCount(gridOfBox(grid, widenBox(box, SPLICE_MARGIN))) / MOST_VOXELS);
  return step > 1 ? gridWithSteps(grid, [step, step, step]) : grid;
}

/** Those of a surface's shells whose patches pass a test. */
export function withShells({ surface }: SoundSurface, keeps: (patch: number) => boolean, volume: Volume): SoundSurface {
  return tessellateIroned(withPatches(surface, keeps), defaultChordMm(volume));
}

/** Chords lie inside a convex surface, and a run of edits would add that up. A large mesh has short chords already. */
function closeMesh({ surface, mesh }: SoundSurface, volume: Volume): TriangleMesh {
  const finer = Math.min(CLOSE_TRIANGLES / (mesh.triangles.length / 3), MOST_FINER);
  return finer < 1.5 ? mesh : tessellate(surface, defaultChordMm(volume) / finer);
}

function evenMesh({ surface }: SoundSurface, volume: Volume): TriangleMesh {
  const [quads, spacingMm] = [surfaceToQuads(surface), SNAP_SPACING_VOXELS * voxelSizeOf(volume.affine)];
  const divisions = planDivisions(surface, 3 * defaultChordMm(volume)).map((parts, at) =>
    Math.min(Math.max(parts, Math.round(quadSizeMm(quads, at >> 1) / spacingMm)), MOST_DIVISIONS),
  );
  return tessellatePatches(surface, divisions);
}

function keepingOut(operation: Operation, grid: Grid, shape?: Shape): Operation {
  if (!shape) return operation;
  const depth = widened(shapeTool(grid, shape).depth);
  return { ...operation, apply: (box, before) => subtracted(operation.apply(box, before), box, depth) };
}

function carryOut(
  operation: Operation,
  { volume, solid }: Workpiece,
  sound?: SoundSurface,
  isGlobal = false,
): EditOutcome {
  const chordMm = defaultChordMm(volume);
  if (sound && !isGlobal) {
    const box = widenBox(operation.box, SPLICE_MARGIN);
    const before = solid.levelsIn(box);
    const after = operation.apply(box, () => before);
    const changed = changesBetween(before, after);
    if (!changed) return { refusal: 'changes nothing' };
    const [x, y, z] = box.first;
    const oldDepth = (i: number, j: number, k: number) => solid.depthAt(x + i, y + j, z + k);
    const spliced = countCutEdges(after) < 2 * MOST_PATCHES && splice(sound.surface, oldDepth, after, changed, chordMm);
    if (spliced) return { sound: spliced, isLocal: true };
  }
  const box = widenBox(uniteBoxes(operation.box, solid.box), 3);
  const whole = operation.apply(box, () => solid.levelsIn(box));
  if (isEmptySet(whole)) return { refusal: 'would leave nothing' };
  return { sound: contour(whole, chordMm, operation.refine), isLocal: false };
}

/** The surface after an edit. There is none before the first stroke of a surface that is painted from nothing. */
export function applyEdit(
  context: EditContext,
  sound: SoundSurface | undefined,
  edit: Edit,
  earlier: readonly Edit[],
): EditOutcome {
  const { volume, origin, keepOut } = context;
  if (!sound && edit.kind !== 'paint' && edit.kind !== 'unite') return { refusal: 'changes nothing' };
  if ('pointMm' in edit) {
    const piece = pieceAt(sound!.mesh, edit.pointMm);
    const keeps = edit.kind === 'keep-piece';
    if (piece.size === patchCount(sound!.surface))
      return { refusal: keeps ? 'changes nothing' : 'would leave nothing' };
    return { sound: withShells(sound!, (patch) => piece.has(patch) === keeps, volume), isLocal: true };
  }
  const mesh = !sound ? NO_MESH : edit.kind === 'snap' ? evenMesh(sound, volume) : closeMesh(sound, volume);
  const fine = editingGrid(context);
  const grid = affordableGrid(fine, reachOf(edit, fine, boxAroundPoints(fine, mesh.positionsMm)));
  const piece = { volume, origin, grid, solid: new MeshSolid(mesh, grid) };
  const operation = operationOf(edit, piece, earlier);
  if (!operation || isEmptyBox(operation.box)) return { refusal: 'changes nothing' };
  const isGlobal = ['grow', 'shrink', 'snap'].includes(edit.kind) || (edit.kind === 'smooth' && !edit.stroke);
  return carryOut(keepingOut(operation, grid, keepOut), piece, sound, isGlobal);
}

/** What any of some closed meshes encloses, on the grid on which a scan's edits are worked out. */
export function meshesToLevelSet(volume: Volume, meshes: readonly TriangleMesh[]): LevelSet {
  const boxIn = (grid: Grid) => meshes.map(({ positionsMm }) => boxAroundPoints(grid, positionsMm)).reduce(uniteBoxes);
  const grid = affordableGrid(evenGrid(volume), boxIn(evenGrid(volume)));
  const box = widenBox(boxIn(grid), BAND_VOXELS);
  const whole = { ...gridOfBox(grid, box), levels: new Int8Array(voxelCount(gridOfBox(grid, box))).fill(-DEEPEST) };
  for (const mesh of meshes) {
    const solid = new MeshSolid(mesh, grid);
    const own = widenBox(solid.box, BAND_VOXELS);
    const { levels } = solid.levelsIn(own);
    forEachVoxel(own, (at, i, j, k) => {
      const to = i - box.first[0] + whole.size[0] * (j - box.first[1] + whole.size[1] * (k - box.first[2]));
      whole.levels[to] = Math.max(whole.levels[to], levels[at]);
    });
  }
  return whole;
}
