import { InputError } from '../../errors';
import { checkMesh } from '../../mesh/check-mesh';
import { nestShells } from '../../mesh/nesting';
import { nextCorner } from '../../mesh/topology';
import type { TriangleMesh } from '../../mesh/types';
import { affineFromAxes } from '../../volume/affine';
import { cross, length, pointAt, subtract, type Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import { boxAroundPoints, gridOfBox, voxelCount, widenBox } from '../../volume/voxel-box';
import type { LevelSet } from './level-set';
import { MeshSolid } from './mesh-solid';

/** A mesh is sampled with about this many cells on its area, and with no more than this many in its box. */
const CELLS_ON_AREA = 15_000;
const MOST_CELLS_ON_AREA = 120_000;
const MOST_CELLS = 2 ** 25;
/** A wall of the mean thickness gets at least this many cells across it. */
const CELLS_ACROSS = 4;

const inWords = (pointMm: Vec3) => pointMm.map((mm) => Number(mm.toPrecision(5))).join(', ');

/** Refuses a mesh that encloses no definite solid, and says where. */
function requireSolid(path: string, mesh: TriangleMesh): void {
  const { positionsMm, triangles } = mesh;
  const count = positionsMm.length / 3;
  const sides = new Map<number, number>();
  const keyOf = (a: number, b: number) => Math.min(a, b) * count + Math.max(a, b);
  triangles.forEach((from, corner) => {
    const key = keyOf(from, triangles[nextCorner(corner)]);
    sides.set(key, (sides.get(key) ?? 0) + 1);
  });
  const odd = [...sides].filter(([, uses]) => uses !== 2);
  const refuse = (fault: string, remedy: string) =>
    new InputError(
      'invalid-surface',
      `${path} ${fault} (LPS millimetres). ${remedy} in a mesh editor, and bring it again.`,
    );
  if (odd.length > 0) {
    const [key, uses] = odd.find(([, uses]) => uses === 1) ?? odd[0];
    const place = inWords(pointAt(positionsMm, key % count));
    if (uses > 2) throw refuse(`is no single skin: ${uses} triangles meet at a side near ${place}`, 'Part them');
    throw refuse(`is open: ${odd.length} sides lie on the rim of a hole, the first near ${place}`, 'Close it');
  }
  const { firstCrossingMm } = checkMesh(mesh).check;
  if (firstCrossingMm)
    throw refuse(`crosses itself near ${inWords(firstCrossingMm)}`, 'Repair it, or unite its parts,');
}

/** The level set of a closed mesh, on cubes no larger than `voxelMm` as far as that is affordable. */
export function meshToLevelSet(path: string, mesh: TriangleMesh, voxelMm = Infinity): LevelSet {
  requireSolid(path, mesh);
  let areaMm2 = 0;
  for (let at = 0; at < mesh.triangles.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(mesh.positionsMm, mesh.triangles[at + corner]));
    areaMm2 += length(cross(subtract(b, a), subtract(c, a))) / 2;
  }
  const volumeMm3 = nestShells(mesh).volumesMm3.reduce((sum, volume) => sum + volume, 0);
  const wantedMm = Math.min(voxelMm, Math.sqrt(areaMm2 / CELLS_ON_AREA), (2 * volumeMm3) / areaMm2 / CELLS_ACROSS);
  for (let side = Math.max(wantedMm, Math.sqrt(areaMm2 / MOST_CELLS_ON_AREA)); ; side *= 1.1) {
    const grid: Grid = {
      size: [1, 1, 1],
      affine: affineFromAxes([side, 0, 0], [0, side, 0], [0, 0, side], [0.37 * side, 0.41 * side, 0.43 * side]),
    };
    const box = widenBox(boxAroundPoints(grid, mesh.positionsMm), 4);
    if (voxelCount(gridOfBox(grid, box)) <= MOST_CELLS)
      return { ...new MeshSolid(mesh, grid).levelsIn(box), volumeMm3 };
  }
}
