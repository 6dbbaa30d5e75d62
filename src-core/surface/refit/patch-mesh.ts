import { bernstein } from '../../bezier/bernstein';
import { HalfEdgeMesh } from '../../mesh/half-edge-mesh';
import { add, cross, distance, dot, length, normalize, scale, subtract, type Vec3 } from '../../volume/vec3';
import { CORNER_SLOTS, INNER_SLOTS, patchLayout, SIDE_SLOTS } from '../layout';
import type { BezierSurface } from '../types';
import { EVERYWHERE } from './assembly/limits';
import type { Kernels } from './kernels';
import { toFrame, type Frame, type SharedArrays } from './shared-memory';

const MIDDLE_WEIGHTS = bernstein(3, 0.5);
/** The most patches, or vertices, that one edit adds. */
const LARGEST_EDIT = 64;

/**
 * A Bézier surface whose layout can be edited. Quad p is patch p, and vertex v is control point v. Every control point belongs to
 * the star of its nearest corner: the corner itself, and a side point and an inner point for each half-edge leaving it.
 */
export class PatchMesh extends HalfEdgeMesh {
  readonly patches: Int32Array;
  readonly zoneOfPatch: Int32Array;
  readonly capacity: number;
  private readonly points: Float32Array;
  private zone = EVERYWHERE;
  /** Unused numbers. Only the thread that leads the refit adds patches, and never within a trial. */
  private sparePatches: number[] = [];
  private spareVertices: number[] = [];
  /** By vertex or patch: the number of the last search that met it. */
  private readonly marks: Int32Array;
  private searches = 0;

  constructor(
    arrays: SharedArrays,
    private readonly kernels: Kernels,
  ) {
    super(arrays);
    this.patches = arrays.patches;
    this.zoneOfPatch = arrays.zoneOfPatch;
    this.capacity = arrays.zoneOfPatch.length;
    this.points = arrays.points;
    this.marks = new Int32Array(Math.max(this.capacity, this.leaving.length));
  }

  /** From now on this thread keeps to the patches of one zone. */
  enter(zone: number): void {
    this.zone = zone;
    this.kernels.enterZone(zone);
  }

  private isOwn(patch: number): boolean {
    return this.zone === EVERYWHERE || this.zoneOfPatch[patch] === this.zone;
  }

  /** Whether all patches around a vertex are in this thread's zone, so that its star may change. */
  isInner = (vertex: number): boolean => {
    let out = this.leaving[vertex];
    do {
      if (!this.isOwn(out >> 2)) return false;
      out = this.turn(out);
    } while (out !== this.leaving[vertex]);
    return true;
  };

  /** Keeps what `trial` wrote, here and in the kernels, if it returns true, and undoes it otherwise. Trials nest. */
  attempt(trial: () => boolean): boolean {
    const mark = this.kernels.beginTrial();
    const kept = trial();
    this.kernels.endTrial(mark, kept);
    return kept;
  }

  /** A write to one of the shared arrays that a trial can take back. */
  set(array: Int32Array, index: number, value: number): void {
    if (array[index] !== value) this.kernels.setWord(array.byteOffset + 4 * index, value);
  }

  get patchCount(): number {
    return this.usedPatches().length;
  }

  /** Whether there is no room for the largest edit. */
  get isFull(): boolean {
    const isShort = () => Math.min(this.sparePatches.length, this.spareVertices.length) < LARGEST_EDIT;
    if (!isShort()) return false;
    this.sparePatches = [...Array(this.capacity).keys()].filter((patch) => !this.isUsed(patch)).reverse();
    this.spareVertices = [...this.leaving.keys()].filter((vertex) => this.leaving[vertex] < 0).reverse();
    return isShort();
  }

  usedPatches(): number[] {
    const used: number[] = [];
    for (let patch = 0; patch < this.capacity; patch++) if (this.origin[4 * patch] >= 0) used.push(patch);
    return used;
  }

  sidePoint = (halfEdge: number): number => this.leaving.length + 2 * halfEdge;
  innerPoint = (halfEdge: number): number => this.leaving.length + 2 * halfEdge + 1;
  point = (index: number): Vec3 => [this.points[4 * index], this.points[4 * index + 1], this.points[4 * index + 2]];

  distanceBetween(a: number, b: number): number {
    const { points: p } = this;
    return Math.sqrt(
      (p[4 * a] - p[4 * b]) ** 2 + (p[4 * a + 1] - p[4 * b + 1]) ** 2 + (p[4 * a + 2] - p[4 * b + 2]) ** 2,
    );
  }

  cornersOf(patch: number): number[] {
    const { origin } = this;
    return [origin[4 * patch], origin[4 * patch + 1], origin[4 * patch + 2], origin[4 * patch + 3]];
  }

  verticesOf(patches: readonly number[]): number[] {
    const { origin, marks } = this;
    const mark = ++this.searches;
    const vertices: number[] = [];
    for (const patch of patches) {
      for (let side = 4 * patch; side < 4 * patch + 4; side++) {
        if (marks[origin[side]] !== mark) vertices.push(origin[side]);
        marks[origin[side]] = mark;
      }
    }
    return vertices;
  }

  /** Those of this thread's zone. */
  patchesAround(vertices: readonly number[]): number[] {
    const { leaving, marks } = this;
    const mark = ++this.searches;
    const patches: number[] = [];
    for (const vertex of vertices) {
      let out = leaving[vertex];
      do {
        if (marks[out >> 2] !== mark && this.isOwn(out >> 2)) patches.push(out >> 2);
        marks[out >> 2] = mark;
        out = this.turn(out);
      } while (out !== leaving[vertex]);
    }
    return patches;
  }

  /** These vertices, and all inner ones that share a patch with one. */
  widen(vertices: readonly number[]): number[] {
    return this.verticesOf(this.patchesAround(vertices)).filter(this.isInner);
  }

  /** Connected groups of about `size` vertices at most, which hold each of these once. */
  connectedGroups(vertices: readonly number[], size = Infinity): number[][] {
    const waiting = new Set(vertices);
    const groups: number[][] = [];
    for (const seed of waiting) {
      const group = [seed];
      waiting.delete(seed);
      for (let at = 0; at < group.length && group.length < size; at++) {
        for (const next of this.star(group[at]).map(this.target)) if (waiting.delete(next)) group.push(next);
      }
      groups.push(group);
    }
    return groups;
  }

  centreOf(patch: number): Vec3 {
    let centre: Vec3 = [0, 0, 0];
    for (let slot = 0; slot < 16; slot++) {
      const weight = MIDDLE_WEIGHTS[slot >> 2] * MIDDLE_WEIGHTS[slot & 3];
      centre = add(centre, scale(this.point(this.patches[16 * patch + slot]), weight));
    }
    return centre;
  }

  setPoint(index: number, point: Vec3): void {
    this.kernels.setPoint(index, point[0], point[1], point[2]);
  }

  addVertex = (): number => this.spareVertices.pop()!;

  private link(halfEdge: number): void {
    const { patches } = this;
    const base = 16 * (halfEdge >> 2);
    const side = halfEdge & 3;
    this.set(this.leaving, this.origin[halfEdge], halfEdge);
    this.set(patches, base + CORNER_SLOTS[side], this.origin[halfEdge]);
    this.set(patches, base + INNER_SLOTS[side], this.innerPoint(halfEdge));
    this.set(patches, base + SIDE_SLOTS[4 * side + 1], this.sidePoint(halfEdge));
    this.set(patches, base + SIDE_SLOTS[4 * side + 2], this.sidePoint(this.opposite[halfEdge]));
  }

  /**
   * Puts `quads` in the place of some patches that have the same outline, and returns their numbers. A half-edge that
   * stays keeps its control points. Those of a new one are left for `resetStar`.
   */
  replace(
    old: readonly number[],
    quads: readonly (readonly number[])[],
    rename = (vertex: number) => vertex,
  ): number[] {
    const { origin, opposite } = this;
    const keyOf = (from: number, to: number) => from * this.leaving.length + to;
    const carried = { keys: [] as number[], points: [] as Vec3[] };
    // The new half-edges, and those that face them from outside.
    const linked = { keys: [] as number[], halfEdges: [] as number[] };
    for (const patch of old) {
      for (let halfEdge = 4 * patch; halfEdge < 4 * patch + 4; halfEdge++) {
        carried.keys.push(keyOf(rename(origin[halfEdge]), rename(this.target(halfEdge))));
        carried.points.push(this.point(this.sidePoint(halfEdge)), this.point(this.innerPoint(halfEdge)));
        if (old.includes(opposite[halfEdge] >> 2)) continue;
        linked.keys.push(keyOf(this.target(halfEdge), origin[halfEdge]));
        linked.halfEdges.push(opposite[halfEdge]);
      }
    }
    for (const vertex of this.verticesOf(old)) {
      if (quads.some((quad) => quad.includes(vertex))) continue;
      this.set(this.leaving, vertex, -1);
    }
    for (const patch of old.slice(quads.length)) {
      this.set(origin, 4 * patch, -1);
    }
    const patches = quads.map((_, index) => old[index] ?? this.sparePatches.pop()!);
    for (let side = 0; side < 4 * quads.length; side++) {
      const quad = quads[side >> 2];
      const halfEdge = 4 * patches[side >> 2] + (side & 3);
      const key = keyOf(quad[side & 3], quad[(side + 1) & 3]);
      this.set(origin, halfEdge, quad[side & 3]);
      linked.keys.push(key);
      linked.halfEdges.push(halfEdge);
      const before = carried.keys.lastIndexOf(key);
      if (before < 0) continue;
      this.setPoint(this.sidePoint(halfEdge), carried.points[2 * before]);
      this.setPoint(this.innerPoint(halfEdge), carried.points[2 * before + 1]);
    }
    for (const halfEdge of linked.halfEdges) {
      this.set(
        opposite,
        halfEdge,
        linked.halfEdges[linked.keys.indexOf(keyOf(this.target(halfEdge), origin[halfEdge]))],
      );
      this.link(halfEdge);
    }
    return patches;
  }

  normalAt(vertex: number): Vec3 {
    const centre = this.point(vertex);
    const spoke = (halfEdge: number) => normalize(subtract(this.point(this.sidePoint(halfEdge)), centre));
    let sum: Vec3 = [0, 0, 0];
    let out = this.leaving[vertex];
    let last = spoke(out);
    do {
      out = this.turn(out);
      sum = add(sum, cross(last, (last = spoke(out))));
    } while (out !== this.leaving[vertex]);
    return normalize(sum);
  }

  /**
   * Lays a vertex's control points flat in the plane across `normal`. The tangents' directions are the nearest affine
   * image of a regular star, which cannot fold, and each reaches a third of the way to its neighbour.
   */
  resetStar(vertex: number, normal: Vec3): void {
    const star = this.star(vertex);
    const centre = this.point(vertex);
    const ends = star.map((halfEdge) => this.point(this.target(halfEdge)));
    const tangents = ends.map((end, i) => {
      const regular = ends
        .map((other, j) => scale(subtract(other, centre), Math.cos((2 * Math.PI * (i - j)) / star.length)))
        .reduce(add);
      const flat = subtract(regular, scale(normal, dot(regular, normal)));
      return scale(flat, distance(end, centre) / (3 * length(flat) || 1));
    });
    star.forEach((halfEdge, i) => {
      this.setPoint(this.sidePoint(halfEdge), add(centre, tangents[i]));
      this.setPoint(this.innerPoint(halfEdge), add(add(centre, tangents[i]), tangents[(i + 1) % star.length]));
    });
  }

  starPoints(vertex: number): number[] {
    const points = [vertex];
    for (const halfEdge of this.star(vertex)) points.push(this.sidePoint(halfEdge), this.innerPoint(halfEdge));
    return points;
  }

  /** Laplacian smoothing: draws the stars' control points towards their neighbours in the nets. Loops and pleats shrink first, and vanish. */
  smoothStars(vertices: readonly number[], rounds: number): void {
    const neighbours = new Map(
      vertices.flatMap((vertex) => this.starPoints(vertex).map((point) => [point, new Set<number>()])),
    );
    for (const patch of this.patchesAround(vertices)) {
      for (let slot = 0; slot < 16; slot++) {
        for (const stride of [slot < 12 ? 4 : 0, slot % 4 < 3 ? 1 : 0].filter(Boolean)) {
          const [a, b] = [this.patches[16 * patch + slot], this.patches[16 * patch + slot + stride]];
          neighbours.get(a)?.add(b);
          neighbours.get(b)?.add(a);
        }
      }
    }
    for (let round = 0; round < rounds; round++) {
      for (const [point, around] of neighbours)
        this.setPoint(point, scale([...around].map(this.point).reduce(add), 1 / around.size));
    }
  }

  /** Numbers the control points, and takes them from the surface whose half-edges this mesh began with. */
  copyPoints({ pointsMm, patches }: BezierSurface, frame: Frame): void {
    for (let halfEdge = 0; halfEdge < patches.length / 4; halfEdge++) this.link(halfEdge);
    patches.forEach((point, slot) => this.setPoint(this.patches[slot], toFrame(frame, pointsMm, point)));
  }

  /** Patch n of the result is `usedPatches()[n]`. It has the very `patches` of an earlier result with the same layout. */
  toSurface({ centreMm, unitMm }: Frame, earlier?: BezierSurface): BezierSurface {
    const used = this.usedPatches();
    const vertices = this.verticesOf(used);
    const numbers = new Uint32Array(this.leaving.length);
    vertices.forEach((vertex, number) => (numbers[vertex] = number));
    const corners = new Uint32Array(4 * used.length).map(
      (_, side) => numbers[this.origin[4 * used[side >> 2] + (side & 3)]],
    );
    const { patches, pointCount } = patchLayout(corners, vertices.length);
    const pointsMm = new Float64Array(3 * pointCount);
    for (let slot = 0; slot < patches.length; slot++) {
      const from = 4 * this.patches[16 * used[slot >> 4] + (slot & 15)];
      for (let axis = 0; axis < 3; axis++)
        pointsMm[3 * patches[slot] + axis] = centreMm[axis] + unitMm * this.points[from + axis];
    }
    const isSame =
      earlier?.patches.length === patches.length && earlier.patches.every((point, slot) => point === patches[slot]);
    return { pointsMm, patches: isSame ? earlier.patches : patches };
  }
}
