import { createNet, evaluateNet, gatherNet } from '../bezier/bicubic';
import { MOST_DIVISIONS, planDivisions } from './divisions';
import { CORNER_SLOTS, SIDE_SLOTS, sideKey } from './layout';
import { patchCount, type BezierSurface, type Tessellation } from './types';

/** How far triangles may lie from the patches unless the user says otherwise. */
export const DEFAULT_CHORD_VOXELS = 0.02;

const net = createNet();

const CORNER_U = [0, 1, 1, 0, 0];
const CORNER_V = [0, 0, 1, 1, 0];

/** Cuts patches into triangles. A side takes the finer division of its two patches, and both use the same vertices. */
class Tessellator {
  private readonly partsOfSide: Uint8Array;
  /** By control point: a corner's vertex, or for a side's key the first of its inner vertices. */
  private readonly firstVertex: Int32Array;
  private readonly mesh: Tessellation;
  private vertexCount = 0;
  private triangleCount = 0;
  private patch = 0;
  /** The vertices of each side of the current patch, from corner to corner, and how many parts they make. */
  private readonly rims = [0, 1, 2, 3].map(() => new Uint32Array(MOST_DIVISIONS + 1));
  private readonly parts = [0, 0, 0, 0];
  private readonly chain = new Uint32Array(MOST_DIVISIONS + 1);

  constructor(
    private readonly surface: BezierSurface,
    private readonly divisions: Uint8Array,
    private readonly chosen: ArrayLike<number>,
  ) {
    const { patches } = surface;
    this.partsOfSide = new Uint8Array(surface.pointsMm.length / 3);
    this.firstVertex = new Int32Array(this.partsOfSide.length).fill(-1);
    for (let side = 0; side < patches.length / 4; side++) {
      const key = sideKey(patches, side >> 2, side & 3);
      this.partsOfSide[key] = Math.max(this.partsOfSide[key], divisions[2 * (side >> 2) + (side & 1)]);
    }
    let [vertices, triangles] = [0, 0];
    for (let at = 0; at < chosen.length; at++) {
      this.begin(chosen[at]);
      const rim = this.parts[0] + this.parts[1] + this.parts[2] + this.parts[3];
      const inner = (this.innerParts(0) - 1) * (this.innerParts(1) - 1);
      vertices += rim + inner;
      triangles += rim - 2 + 2 * inner;
    }
    this.mesh = {
      positionsMm: new Float64Array(3 * vertices),
      patchOfVertex: new Uint32Array(vertices),
      uvOfVertex: new Float32Array(2 * vertices),
      triangles: new Uint32Array(3 * triangles),
      patchOfTriangle: new Uint32Array(triangles),
    };
  }

  run(): Tessellation {
    for (let at = 0; at < this.chosen.length; at++) {
      this.begin(this.chosen[at]);
      gatherNet(this.surface.pointsMm, this.surface.patches, this.patch, net);
      for (let side = 0; side < 4; side++) this.traceSide(side);
      const [partsU, partsV] = [this.innerParts(0), this.innerParts(1)];
      if (partsU > 1 && partsV > 1) this.fillGrid(partsU, partsV);
      else this.fillStrip(partsV === 1 ? 0 : 1);
    }
    const { mesh, vertexCount } = this;
    return {
      ...mesh,
      positionsMm: mesh.positionsMm.slice(0, 3 * vertexCount),
      patchOfVertex: mesh.patchOfVertex.slice(0, vertexCount),
      uvOfVertex: mesh.uvOfVertex.slice(0, 2 * vertexCount),
    };
  }

  private begin(patch: number): void {
    this.patch = patch;
    for (let side = 0; side < 4; side++)
      this.parts[side] = this.partsOfSide[sideKey(this.surface.patches, patch, side)];
  }

  /** The parts of the patch's inside along u (0) or v (1). Only where both sides are whole can it be one. */
  private innerParts(direction: number): number {
    const whole = this.parts[direction] === 1 && this.parts[direction + 2] === 1;
    return whole ? 1 : Math.max(2, this.divisions[2 * this.patch + direction]);
  }

  private addVertex(u: number, v: number): number {
    const vertex = this.vertexCount++;
    evaluateNet(net, u, v, this.mesh.positionsMm, 3 * vertex);
    this.mesh.patchOfVertex[vertex] = this.patch;
    this.mesh.uvOfVertex[2 * vertex] = u;
    this.mesh.uvOfVertex[2 * vertex + 1] = v;
    return vertex;
  }

  private addTriangle(a: number, b: number, c: number): void {
    const at = 3 * this.triangleCount;
    this.mesh.triangles[at] = a;
    this.mesh.triangles[at + 1] = b;
    this.mesh.triangles[at + 2] = c;
    this.mesh.patchOfTriangle[this.triangleCount++] = this.patch;
  }

  private cornerVertex(corner: number): number {
    const point = this.surface.patches[16 * this.patch + CORNER_SLOTS[corner]];
    if (this.firstVertex[point] < 0) this.firstVertex[point] = this.addVertex(CORNER_U[corner], CORNER_V[corner]);
    return this.firstVertex[point];
  }

  private traceSide(side: number): void {
    const { patches } = this.surface;
    const parts = this.parts[side];
    const rim = this.rims[side];
    const key = sideKey(patches, this.patch, side);
    const forward = key === patches[16 * this.patch + SIDE_SLOTS[4 * side + 1]];
    rim[0] = this.cornerVertex(side);
    rim[parts] = this.cornerVertex((side + 1) & 3);
    if (this.firstVertex[key] < 0) {
      this.firstVertex[key] = this.vertexCount;
      for (let part = 1; part < parts; part++) {
        const t = (forward ? part : parts - part) / parts;
        const u = CORNER_U[side] + t * (CORNER_U[side + 1] - CORNER_U[side]);
        this.addVertex(u, CORNER_V[side] + t * (CORNER_V[side + 1] - CORNER_V[side]));
      }
    }
    for (let part = 1; part < parts; part++) rim[part] = this.firstVertex[key] + (forward ? part : parts - part) - 1;
  }

  /** Joins a side to the opposite one. */
  private fillStrip(side: number): void {
    const parts = this.parts[side + 2];
    for (let part = 0; part <= parts; part++) this.chain[part] = this.rims[side + 2][parts - part];
    this.stitch(side, 0, parts, parts);
  }

  private fillGrid(partsU: number, partsV: number): void {
    const first = this.vertexCount;
    const at = (i: number, j: number) => first + (i - 1) * (partsV - 1) + j - 1;
    for (let i = 1; i < partsU; i++) {
      for (let j = 1; j < partsV; j++) {
        this.addVertex(i / partsU, j / partsV);
        if (i > 1 && j > 1) this.addCell(at(i - 1, j - 1), at(i, j - 1), at(i, j), at(i - 1, j));
      }
    }
    for (let side = 0; side < 4; side++) {
      const parts = side & 1 ? partsV : partsU;
      for (let part = 1; part < parts; part++) {
        const along = side < 2 ? part : parts - part;
        this.chain[part] = side & 1 ? at(side === 1 ? partsU - 1 : 1, along) : at(along, side === 2 ? partsV - 1 : 1);
      }
      this.stitch(side, 1, parts - 1, parts);
    }
  }

  private addCell(a: number, b: number, c: number, d: number): void {
    if (this.isShorter(b, d, a, c)) {
      this.addTriangle(a, b, d);
      this.addTriangle(b, c, d);
    } else {
      this.addTriangle(a, b, c);
      this.addTriangle(a, c, d);
    }
  }

  /** Whether ab is clearly shorter than cd. The margin keeps rounding from deciding between equal diagonals. */
  private isShorter(a: number, b: number, c: number, d: number): boolean {
    const p = this.mesh.positionsMm;
    let difference = 0;
    for (let axis = 0; axis < 3; axis++) {
      difference += 1.001 * (p[3 * a + axis] - p[3 * b + axis]) ** 2 - (p[3 * c + axis] - p[3 * d + axis]) ** 2;
    }
    return difference < 0;
  }

  /** Fills the band between a side and chain[from .. to], whose vertex k lies at k / chainParts along that side. */
  private stitch(side: number, from: number, to: number, chainParts: number): void {
    const { chain } = this;
    const rim = this.rims[side];
    const parts = this.parts[side];
    let outer = 0;
    let inner = from;
    while (outer < parts || inner < to) {
      // Advance along whichever chain has the middle of its next segment first.
      const lead = (2 * outer + 1) * chainParts - (2 * inner + 1) * parts;
      const takeOuter =
        inner === to ||
        (outer < parts &&
          (lead === 0 ? this.isShorter(rim[outer + 1], chain[inner], rim[outer], chain[inner + 1]) : lead < 0));
      if (takeOuter) this.addTriangle(rim[outer], rim[++outer], chain[inner]);
      else this.addTriangle(rim[outer], chain[inner + 1], chain[inner++]);
    }
  }
}

/** The triangles of some patches, the same as they are in the whole surface's tessellation under these divisions. */
export function tessellatePatches(
  surface: BezierSurface,
  divisions: Uint8Array,
  chosen?: ArrayLike<number>,
): Tessellation {
  const patches = chosen ?? new Uint32Array(patchCount(surface)).map((_, patch) => patch);
  return new Tessellator(surface, divisions, patches).run();
}

/** A crack-free mesh whose vertices lie on the surface and whose triangles lie within about `chordMm` of it. */
export function tessellate(surface: BezierSurface, chordMm: number): Tessellation {
  return tessellatePatches(surface, planDivisions(surface, chordMm));
}
