import { nestShells } from '../mesh/nesting';
import { TriangleTree } from '../mesh/triangle-tree';
import type { TriangleMesh } from '../mesh/types';
import { vertexAreas, vertexNormals } from '../mesh/vertex-normals';
import { MOST_DIVISIONS, planDivisions } from '../surface/divisions';
import { measureSurface } from '../surface/measure';
import { tessellatePatches } from '../surface/tessellate';
import { DEFAULT_CHORD_VOXELS, patchCount, type BezierSurface } from '../surface/types';
import { invertAffine, transformPoints, voxelSizeOf } from '../volume/affine';
import { distance, pointAt } from '../volume/vec3';
import type { Grid } from '../volume/volume';

/** A scan's blur leaves no detail between points this many voxels apart. */
const SPACING_VOXELS = 1.5;
/** Beyond about this many points they are spread more widely, which bounds time and memory. */
const MOST_POINTS = 1e6;
/** This near to the outermost voxel centres, a surface has been stopped by the scan's end, or is rounded towards it. */
const BORDER_VOXELS = 1;

/** Flat patches need few triangles to keep their shape, but a map over them needs points everywhere. */
function denseMesh(surface: BezierSurface, voxelMm: number): TriangleMesh {
  const spacingMm = Math.max(SPACING_VOXELS * voxelMm, Math.sqrt(measureSurface(surface).areaMm2 / MOST_POINTS));
  const divisions = planDivisions(surface, DEFAULT_CHORD_VOXELS * voxelMm);
  for (let patch = 0; patch < patchCount(surface); patch++) {
    const [start, alongU, alongV, end] = [0, 12, 3, 15].map((slot) =>
      pointAt(surface.pointsMm, surface.patches[16 * patch + slot]),
    );
    [
      [alongU, alongV],
      [alongV, alongU],
    ].forEach(([along, across], direction) => {
      const parts = Math.ceil(Math.max(distance(start, along), distance(across, end)) / spacingMm);
      divisions[2 * patch + direction] = Math.min(Math.max(divisions[2 * patch + direction], parts), MOST_DIVISIONS);
    });
  }
  const { positionsMm, triangles } = tessellatePatches(surface, divisions);
  return { positionsMm, triangles };
}

/** A surface as the analyses see it: points that lie exactly on it, each with its normal and its share of the area. */
export class InspectedPart {
  readonly voxelMm: number;
  readonly mesh: TriangleMesh;
  readonly normals: Float64Array;
  readonly areasMm2: Float64Array;
  /** 1 where the surface is the scan's end, and so no surface of the part. */
  readonly isCut: Uint8Array;
  readonly shellOfVertex: Int32Array;
  /** By shell: whether no other encloses it. */
  readonly isOuterShell: readonly boolean[];
  /** Within the outer shells. */
  readonly envelopeVolumeMm3: number;
  private searched?: TriangleTree;

  constructor(surface: BezierSurface, grid: Grid) {
    this.voxelMm = voxelSizeOf(grid.affine);
    this.mesh = denseMesh(surface, this.voxelMm);
    this.normals = vertexNormals(this.mesh);
    this.areasMm2 = vertexAreas(this.mesh);
    const voxels = transformPoints(invertAffine(grid.affine), this.mesh.positionsMm);
    this.isCut = new Uint8Array(this.areasMm2.length);
    voxels.forEach((index, at) => {
      if (Math.min(index, grid.size[at % 3] - 1 - index) < BORDER_VOXELS) this.isCut[Math.floor(at / 3)] = 1;
    });
    const { shellOfVertex, enclosing, volumesMm3 } = nestShells(this.mesh);
    this.shellOfVertex = shellOfVertex;
    this.isOuterShell = enclosing.map((around) => around.length === 0);
    this.envelopeVolumeMm3 = volumesMm3.reduce(
      (sum, volume, shell) => sum + (this.isOuterShell[shell] ? volume : 0),
      0,
    );
  }

  get tree(): TriangleTree {
    return (this.searched ??= new TriangleTree(this.mesh));
  }

  isOuter(vertex: number): boolean {
    return this.isOuterShell[this.shellOfVertex[vertex]];
  }

  /** The part with its cavities filled. Vertices keep their numbers. */
  envelope(): TriangleMesh {
    if (this.isOuterShell.every(Boolean)) return this.mesh;
    return { ...this.mesh, triangles: this.mesh.triangles.filter((vertex) => this.isOuter(vertex)) };
  }
}
