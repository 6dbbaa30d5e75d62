import { threadScratch, type Scratch } from '../kernels/scratch';
import type { QuadMesh } from '../mesh/types';
import type { Limit, RegionField } from '../region/types';
import { DEFAULT_CHORD_VOXELS, type BezierSurface } from '../surface/types';
import {
  affineColumn,
  affineFromAxes,
  determinant,
  spacingOf,
  applyAffine,
  invertAffine,
  transformPoints,
  voxelSizeOf,
  type Affine,
} from '../volume/affine';
import { scale, type Vec3 } from '../volume/vec3';
import { voxelToWorld, worldToVoxel, type Grid } from '../volume/volume';
import { BALLOON_KERNELS, type BalloonKernels } from './kernels';
import { DEFAULT_STIFFNESS, type BalloonSettings } from './types';

/** A sample further off than this many voxels and standard deviations has lost the boundary. */
const LOST_VOXELS = 0.5;
const LOST_DEVIATIONS = 5;
const WALLS: readonly Limit[] = ['border', 'box', 'barrier'];

/**
 * A region's field as the balloon feels it. Positions are millimetres along the scan's axes from its first voxel. For a left-handed
 * scan the first axis is reversed, so that the frame is right-handed and outward stays outward in the world.
 */
export class BalloonField {
  readonly voxelMm: number;
  /** The chord of the meshes on which surfaces are checked for crossings: the one that exports use by default. */
  readonly chordMm: number;
  /** The scan's voxels, placed in this frame. */
  readonly grid: Grid;
  readonly stiffness: number;
  /** How far a sample may lie from the boundary, and still be on it but for noise. */
  readonly lostMm: number;
  /** The centres of the clicked voxels on which the region agrees with the user. The surface must agree too. */
  readonly clicks: readonly { readonly point: Vec3; readonly inside: boolean }[];
  private readonly toWorld: Affine;
  private readonly fromWorld: Affine;
  private readonly perX: number;
  private readonly perY: number;
  private readonly perZ: number;

  constructor(
    scan: Grid,
    readonly region: RegionField,
    { seedsMm = [], exclusionsMm = [], stiffness = DEFAULT_STIFFNESS }: Partial<BalloonSettings> = {},
  ) {
    const [unsignedX, y, z] = spacingOf(scan.affine);
    const x = unsignedX * Math.sign(determinant(scan.affine));
    const [i, j, k] = [x, y, z].map((step, axis) => scale(affineColumn(scan.affine, axis), 1 / step));
    this.voxelMm = voxelSizeOf(scan.affine);
    this.chordMm = DEFAULT_CHORD_VOXELS * this.voxelMm;
    this.grid = { size: scan.size, affine: affineFromAxes([x, 0, 0], [0, y, 0], [0, 0, z], [0, 0, 0]) };
    this.toWorld = affineFromAxes(i, j, k, affineColumn(scan.affine, 3));
    this.fromWorld = invertAffine(this.toWorld);
    [this.perX, this.perY, this.perZ] = [1 / x, 1 / y, 1 / z];
    this.stiffness = stiffness;
    this.lostMm = LOST_VOXELS * this.voxelMm + LOST_DEVIATIONS * region.estimate.boundaryNoiseMm;
    this.clicks = [...seedsMm, ...exclusionsMm]
      .map((clickMm, at) => {
        const [a, b, c] = worldToVoxel(scan, clickMm).map(Math.round);
        return { point: voxelToWorld(this.grid, [a, b, c]), inside: at < seedsMm.length };
      })
      .filter(({ point, inside }) => this.level(...point) > 0 === inside);
  }

  /** The balloon's kernels in this field. They hold this thread's scratch memory, so keep them only while they work. */
  kernels(): BalloonKernels {
    const scratch = threadScratch();
    return scratch.kernelsOf(BALLOON_KERNELS, this, () => {
      const { level, boundaryOffset } = this.region;
      const kernels = BALLOON_KERNELS.instantiate(scratch, { field: { level, boundaryOffset } });
      kernels.openField(this.perX, this.perY, this.perZ, this.stiffness);
      return kernels;
    });
  }

  /** Does some work with them, and then gives up the blocks that it has allocated. */
  withKernels<Result>(work: (kernels: BalloonKernels, scratch: Scratch) => Result): Result {
    const scratch = threadScratch();
    return scratch.during(() => work(this.kernels(), scratch));
  }

  level(x: number, y: number, z: number): number {
    return this.region.level(x * this.perX, y * this.perY, z * this.perZ);
  }

  /** How far a ray along the unit vector d goes, up to `mostMm`, before the sign of the level differs from `sign`. */
  travel(x: number, y: number, z: number, dx: number, dy: number, dz: number, mostMm: number, sign = 1): number {
    return this.kernels().travel(x, y, z, dx, dy, dz, mostMm, sign);
  }

  /** The distance along a sample's normal to the sub-voxel boundary; NaN where there is none within reach. */
  boundaryOffset(points: Float64Array, normals: Float64Array, at: number, reachMm: number): number {
    const { perX, perY, perZ } = this;
    const [i, j, k] = [points[at] * perX, points[at + 1] * perY, points[at + 2] * perZ];
    return this.region.boundaryOffset(
      i,
      j,
      k,
      Math.sign(perX) * normals[at],
      normals[at + 1],
      normals[at + 2],
      reachMm,
    );
  }

  limitAt([x, y, z]: Vec3): Limit {
    return this.region.limitAt(x * this.perX, y * this.perY, z * this.perZ);
  }

  isAtWall(point: Vec3): boolean {
    return WALLS.includes(this.limitAt(point));
  }

  /** Whether a point lies within a voxel of the scan's outer faces. */
  isNearBorder(x: number, y: number, z: number): boolean {
    const [i, j, k] = [x * this.perX, y * this.perY, z * this.perZ];
    const { size } = this.grid;
    return Math.min(i, j, k, size[0] - 1 - i, size[1] - 1 - j, size[2] - 1 - k) < 0.5;
  }

  pointToWorld(point: Vec3): Vec3 {
    return applyAffine(this.toWorld, point);
  }

  worldToPoint(pointMm: Vec3): Vec3 {
    return applyAffine(this.fromWorld, pointMm);
  }

  vectorsToWorld(vectors: Float64Array): Float64Array {
    const turnOnly = this.toWorld.map((entry, at) => (at % 4 === 3 ? 0 : entry));
    return transformPoints(turnOnly, vectors);
  }

  pointsToWorld(points: Float64Array): Float64Array {
    return transformPoints(this.toWorld, points);
  }

  cageToWorld({ positionsMm, corners }: QuadMesh): QuadMesh {
    return { positionsMm: this.pointsToWorld(positionsMm), corners };
  }

  worldToSurface({ pointsMm, patches }: BezierSurface): BezierSurface {
    return { pointsMm: transformPoints(this.fromWorld, pointsMm), patches };
  }

  surfaceToWorld({ pointsMm, patches }: BezierSurface): BezierSurface {
    return { pointsMm: this.pointsToWorld(pointsMm), patches };
  }
}
