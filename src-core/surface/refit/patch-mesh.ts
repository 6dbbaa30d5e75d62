import { bernstein } from '../../bezier/bernstein';
import { HalfEdgeMesh } from '../../mesh/half-edge-mesh';
import type { QuadMesh } from '../../mesh/types';
import { add, cross, distance, dot, length, normalize, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import { CORNER_SLOTS, INNER_SLOTS, patchLayout, SIDE_SLOTS } from '../layout';
import type { BezierSurface } from '../types';
import { UndoLog } from './undo-log';
import type { LinkedSurface } from './foot-point';

const MIDDLE_WEIGHTS = bernstein(3, 0.5);

/** Unused numbers, as a list linked through an array whose last entry is its head. */
class FreeList {
  private readonly links: Int32Array;

  constructor(
    used: number,
    capacity: number,
    private readonly undoLog: UndoLog,
  ) {
    this.links = new Int32Array(capacity + 1).map((_, at) => (at < capacity ? at + 1 : used));
  }

  take(): number {
    const head = this.links.length - 1;
    const taken = this.links[head];
    this.undoLog.set(this.links, head, this.links[taken]);
    return taken;
  }

  giveBack(spare: number): void {
    const head = this.links.length - 1;
    this.undoLog.set(this.links, spare, this.links[head]);
    this.undoLog.set(this.links, head, spare);
  }
}

/**
 * A Bézier surface whose layout can be edited. Quad p is patch p, and vertex v is control point v. Every control point belongs to
 * the star of its nearest corner: the corner itself, and a side point and an inner point for each half-edge leaving it.
 */
export class PatchMesh extends HalfEdgeMesh implements LinkedSurface {
  readonly undoLog = new UndoLog();
  readonly pointsMm: Float64Array;
  readonly patches: Uint32Array;
  private readonly size: Int32Array;
  private readonly sparePatches: FreeList;
  private readonly spareVertices: FreeList;

  /** Only the corners have their places; `copyPoints` gives the other control points theirs. */
  constructor(
    { positionsMm, corners }: QuadMesh,
    readonly capacity: number,
  ) {
    const [vertices, patches] = [positionsMm.length / 3, corners.length / 4];
    super(corners, vertices, capacity - patches);
    this.pointsMm = new Float64Array(3 * (this.leaving.length + 8 * capacity));
    this.pointsMm.set(positionsMm);
    this.patches = new Uint32Array(16 * capacity);
    this.size = Int32Array.of(patches);
    this.sparePatches = new FreeList(patches, capacity, this.undoLog);
    this.spareVertices = new FreeList(vertices, this.leaving.length, this.undoLog);
    corners.forEach((_, halfEdge) => this.link(halfEdge));
  }

  get patchCount(): number {
    return this.size[0];
  }

  /** Leaves room for the largest edit. */
  get isFull(): boolean {
    return this.patchCount + 64 > this.capacity;
  }

  usedPatches(): number[] {
    return [...Array(this.capacity).keys()].filter((patch) => this.isUsed(patch));
  }

  sidePoint = (halfEdge: number): number => this.leaving.length + 2 * halfEdge;
  innerPoint = (halfEdge: number): number => this.leaving.length + 2 * halfEdge + 1;
  point = (index: number): Vec3 => pointAt(this.pointsMm, index);

  /** The straight distance between a side's ends, never quite 0. */
  sideLength(halfEdge: number): number {
    const { pointsMm: p } = this;
    const from = 3 * this.origin[halfEdge];
    const to = 3 * this.target(halfEdge);
    return Math.sqrt((p[to] - p[from]) ** 2 + (p[to + 1] - p[from + 1]) ** 2 + (p[to + 2] - p[from + 2]) ** 2) + 1e-12;
  }

  cornersOf(patch: number): number[] {
    const { origin } = this;
    return [origin[4 * patch], origin[4 * patch + 1], origin[4 * patch + 2], origin[4 * patch + 3]];
  }

  verticesOf(patches: Iterable<number>): number[] {
    const vertices = new Set<number>();
    for (const patch of patches) for (let side = 0; side < 4; side++) vertices.add(this.origin[4 * patch + side]);
    return [...vertices];
  }

  patchesAround(vertices: Iterable<number>): number[] {
    const patches = new Set<number>();
    for (const vertex of vertices) for (const halfEdge of this.star(vertex)) patches.add(halfEdge >> 2);
    return [...patches];
  }

  /** These vertices, and all that share a patch with one. */
  widen = (vertices: Iterable<number>): number[] => this.verticesOf(this.patchesAround(vertices));

  centreOf(patch: number): Vec3 {
    let centre: Vec3 = [0, 0, 0];
    for (let slot = 0; slot < 16; slot++) {
      const weight = MIDDLE_WEIGHTS[slot >> 2] * MIDDLE_WEIGHTS[slot & 3];
      centre = add(centre, scale(this.point(this.patches[16 * patch + slot]), weight));
    }
    return centre;
  }

  setPoint(index: number, point: Vec3): void {
    for (let axis = 0; axis < 3; axis++) this.undoLog.set(this.pointsMm, 3 * index + axis, point[axis]);
  }

  addVertex = (): number => this.spareVertices.take();

  private link(halfEdge: number): void {
    const { undoLog, patches } = this;
    const base = 16 * (halfEdge >> 2);
    const side = halfEdge & 3;
    undoLog.set(this.leaving, this.origin[halfEdge], halfEdge);
    undoLog.set(patches, base + CORNER_SLOTS[side], this.origin[halfEdge]);
    undoLog.set(patches, base + INNER_SLOTS[side], this.innerPoint(halfEdge));
    undoLog.set(patches, base + SIDE_SLOTS[4 * side + 1], this.sidePoint(halfEdge));
    undoLog.set(patches, base + SIDE_SLOTS[4 * side + 2], this.sidePoint(this.opposite[halfEdge]));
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
    const { undoLog, origin, opposite } = this;
    const keyOf = (from: number, to: number) => from * this.leaving.length + to;
    const carried = new Map<number, [Vec3, Vec3]>();
    const halfEdgeOfKey = new Map<number, number>();
    for (const patch of old) {
      for (let halfEdge = 4 * patch; halfEdge < 4 * patch + 4; halfEdge++) {
        const [from, to] = [origin[halfEdge], this.target(halfEdge)];
        carried.set(keyOf(rename(from), rename(to)), [
          this.point(this.sidePoint(halfEdge)),
          this.point(this.innerPoint(halfEdge)),
        ]);
        if (!old.includes(opposite[halfEdge] >> 2)) halfEdgeOfKey.set(keyOf(to, from), opposite[halfEdge]);
      }
    }
    for (const vertex of this.verticesOf(old)) {
      if (quads.some((quad) => quad.includes(vertex))) continue;
      undoLog.set(this.leaving, vertex, -1);
      this.spareVertices.giveBack(vertex);
    }
    for (const patch of old.slice(quads.length)) {
      undoLog.set(origin, 4 * patch, -1);
      this.sparePatches.giveBack(patch);
    }
    undoLog.set(this.size, 0, this.patchCount + quads.length - old.length);
    const patches = quads.map((_, index) => old[index] ?? this.sparePatches.take());
    quads.forEach((quad, index) =>
      quad.forEach((vertex, side) => {
        const [halfEdge, key] = [4 * patches[index] + side, keyOf(vertex, quad[(side + 1) & 3])];
        undoLog.set(origin, halfEdge, vertex);
        halfEdgeOfKey.set(key, halfEdge);
        carried.get(key)?.forEach((point, inner) => this.setPoint(this.sidePoint(halfEdge) + inner, point));
      }),
    );
    for (const halfEdge of halfEdgeOfKey.values()) {
      undoLog.set(opposite, halfEdge, halfEdgeOfKey.get(keyOf(this.target(halfEdge), origin[halfEdge]))!);
      this.link(halfEdge);
    }
    return patches;
  }

  normalAt(vertex: number): Vec3 {
    const spokes = this.star(vertex).map((edge) =>
      normalize(subtract(this.point(this.sidePoint(edge)), this.point(vertex))),
    );
    return normalize(spokes.map((spoke, at) => cross(spoke, spokes[(at + 1) % spokes.length])).reduce(add));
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

  /** Takes the control points of the surface whose corners this mesh was made from. */
  copyPoints({ pointsMm, patches }: BezierSurface): void {
    patches.forEach((point, slot) => this.setPoint(this.patches[slot], pointAt(pointsMm, point)));
  }

  /** Patch n of the result is `usedPatches()[n]`. */
  toSurface(): BezierSurface {
    const used = this.usedPatches();
    const numberOf = new Map(this.verticesOf(used).map((vertex, index) => [vertex, index]));
    const corners = Uint32Array.from(used.flatMap((patch) => this.cornersOf(patch).map((v) => numberOf.get(v)!)));
    const { patches, pointCount } = patchLayout(corners, numberOf.size);
    const pointsMm = new Float64Array(3 * pointCount);
    patches.forEach((point, slot) =>
      pointsMm.set(this.point(this.patches[16 * used[slot >> 4] + (slot & 15)]), 3 * point),
    );
    return { pointsMm, patches };
  }
}
