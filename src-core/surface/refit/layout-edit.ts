import { createNet, evaluateNet, transformNet, type Net } from '../../bezier/bicubic';
import { interpolationMatrix, regularNodes } from '../../bezier/interpolate';
import { add, normalize, pointAt, type Vec3 } from '../../volume/vec3';
import type { PatchMesh } from './patch-mesh';

/** Smooth seams around more patches than this cost more than the patch that a collapse saves. */
const MOST_VALENCE = 6;
/** The mesh keeps room for dividing a star of this size. */
const MOST_DIVIDED_VALENCE = 32;
const NODES = regularNodes(3);
const INTERPOLATION = Float64Array.from(interpolationMatrix(NODES).flat());
/** Three quads that tile the unit square, each as s and t of its corners. */
const THIRDS = [
  [0, 0, 0.5, 0, 0.5, 0.5, 0, 0.5],
  [0.5, 0, 1, 0, 1, 1, 0.5, 0.5],
  [0, 0.5, 0.5, 0.5, 1, 1, 0, 1],
];

/** The nets of a patch's thirds, where s runs along the given half-edge and t across it. */
function thirdsOf(mesh: PatchMesh, halfEdge: number): Net[] {
  const [whole, samples] = [createNet(), createNet()];
  for (let slot = 0; slot < 16; slot++) whole.set(mesh.point(mesh.patches[16 * (halfEdge >> 2) + slot]), 3 * slot);
  return THIRDS.map((corners) => {
    for (let slot = 0; slot < 16; slot++) {
      const [a, b] = [NODES[slot >> 2], NODES[slot & 3]];
      let [u, v] = [0, 1].map(
        (c) =>
          (1 - b) * ((1 - a) * corners[c] + a * corners[2 + c]) + b * (a * corners[4 + c] + (1 - a) * corners[6 + c]),
      );
      for (let turn = 0; turn < (halfEdge & 3); turn++) [u, v] = [1 - v, u];
      evaluateNet(whole, u, v, samples, 3 * slot);
    }
    const net = createNet();
    transformNet(INTERPOLATION, samples, INTERPOLATION, net);
    return net;
  });
}

/** One change of the layout that keeps its topology, with the tidying that follows it. A collapse that fails must be taken back. */
export class LayoutEdit {
  /** The patches that were replaced. Their numbers may be in use again. */
  readonly replaced = new Set<number>();
  private readonly before = new Map<number, { neighbours: number[]; normal: Vec3 }>();

  constructor(private readonly mesh: PatchMesh) {}

  private neighbours(vertex: number): number[] {
    return this.mesh.star(vertex).map(this.mesh.target);
  }

  private remember(patches: readonly number[]): void {
    for (const vertex of this.mesh.verticesOf(patches)) {
      if (this.before.has(vertex)) continue;
      this.before.set(vertex, { neighbours: this.neighbours(vertex), normal: this.mesh.normalAt(vertex) });
    }
  }

  private replace(patches: number[], quads: number[][], rename?: (vertex: number) => number): number[] {
    this.remember(patches);
    for (const patch of patches) this.replaced.add(patch);
    return this.mesh.replace(patches, quads, rename);
  }

  /** The vertices of the patches that the edit made. */
  vertices(): number[] {
    return [...this.before.keys()].filter((vertex) => this.mesh.leaving[vertex] >= 0);
  }

  /** Removes a patch by merging the half-edge's origin with the corner across from it. */
  collapse(halfEdge: number): boolean {
    const { mesh } = this;
    const [kept, gone] = [mesh.origin[halfEdge], mesh.origin[halfEdge ^ 2]];
    const patches = mesh.patchesAround([kept, gone]);
    if (!mesh.verticesOf(patches).every(mesh.isInner) || !mesh.canCollapse(halfEdge)) return false;
    const others = patches.filter((patch) => patch !== halfEdge >> 2);
    this.remember(patches);
    const [atKept, atGone] = [this.before.get(kept)!, this.before.get(gone)!];
    this.before.set(kept, { neighbours: atKept.neighbours, normal: normalize(add(atKept.normal, atGone.normal)) });
    mesh.setPoint(kept, mesh.centreOf(halfEdge >> 2));
    const rename = (vertex: number) => (vertex === gone ? kept : vertex);
    this.replace(
      patches,
      others.map((patch) => mesh.cornersOf(patch).map(rename)),
      rename,
    );
    for (const [vertex, state] of this.before)
      state.neighbours = vertex === kept ? state.neighbours.map(() => -1) : state.neighbours.map(rename);
    return this.tidy();
  }

  /**
   * Cuts each patch at a vertex into three: the quarter at the vertex, and two more that meet on the diagonal beyond it.
   * The new patches interpolate the old ones, so the shape hardly changes.
   */
  divide(vertex: number): boolean {
    const { mesh } = this;
    const star = mesh.star(vertex);
    if (mesh.isFull || star.length > MOST_DIVIDED_VALENCE) return false;
    const patches = star.map((halfEdge) => halfEdge >> 2);
    this.remember(patches);
    const nets = star.flatMap((halfEdge) => thirdsOf(mesh, halfEdge));
    const middles = star.map(() => mesh.addVertex());
    const quads = star.flatMap((halfEdge, i) => {
      const [ahead, across, behind] = [mesh.target(halfEdge), mesh.origin[halfEdge ^ 2], mesh.cornerAfter(halfEdge, 3)];
      const [first, centre, second] = [middles[i], mesh.addVertex(), middles[(i + 1) % star.length]];
      return [
        [vertex, first, centre, second],
        [first, ahead, across, centre],
        [second, centre, across, behind],
      ];
    });
    this.replace(patches, quads).forEach((patch, index) => {
      for (let slot = 0; slot < 16; slot++) mesh.setPoint(mesh.patches[16 * patch + slot], pointAt(nets[index], slot));
    });
    for (const corner of quads.flat())
      this.before.set(corner, { neighbours: this.neighbours(corner), normal: mesh.normalAt(corner) });
    return true;
  }

  /** Turns a side within the hexagon of its two patches, by one corner or by two. */
  private rotate(halfEdge: number, by: number): boolean {
    const ring = this.mesh.hexagon(halfEdge).map((side) => this.mesh.origin[side]);
    if (!ring.every(this.mesh.isInner) || !this.mesh.canRotate(ring, by)) return false;
    const half = (start: number) => [0, 1, 2, 3].map((corner) => ring[(start + corner) % 6]);
    this.replace([halfEdge >> 2, this.mesh.opposite[halfEdge] >> 2], [half(by), half(by + 3)]);
    return true;
  }

  /** Joins the two patches at a vertex that has only two. */
  private dissolve(vertex: number): boolean {
    const { mesh } = this;
    const star = mesh.star(vertex);
    const quad = star.flatMap((halfEdge) => [mesh.target(halfEdge), mesh.origin[halfEdge ^ 2]]);
    if (new Set(quad).size < 4 || !quad.every(mesh.isInner)) return false;
    this.replace(
      star.map((halfEdge) => halfEdge >> 2),
      [quad],
    );
    return true;
  }

  private rotateTowardsRegular(): boolean {
    const { mesh } = this;
    const { origin, opposite } = mesh;
    let best = { gain: 0, halfEdge: -1, by: 0 };
    for (const vertex of this.vertices()) {
      const valence = mesh.valence(vertex);
      if (valence <= 4) continue;
      for (const halfEdge of mesh.star(vertex)) {
        const back = opposite[halfEdge];
        const across = mesh.valence(origin[back]);
        for (let by = 1; by <= 2 && across > 3; by++) {
          const [from, to] = [mesh.cornerAfter(halfEdge, by + 1), mesh.cornerAfter(back, by + 1)];
          const evening = valence + across - mesh.valence(from) - mesh.valence(to) - 1;
          if (evening <= best.gain) continue;
          const stretch = mesh.distanceBetween(from, to) / mesh.distanceBetween(vertex, origin[back]);
          if (evening - stretch > best.gain && stretch < 1.5) best = { gain: evening - stretch, halfEdge, by };
        }
      }
    }
    return best.halfEdge >= 0 && this.rotate(best.halfEdge, best.by);
  }

  /** Brings valences nearer to 4, and says whether the layout is one that smooth patches can be fitted to. */
  private tidy(): boolean {
    const { mesh } = this;
    for (let turn = 0; turn < 4 && this.rotateTowardsRegular(); turn++);
    for (let doublet; (doublet = this.vertices().find((vertex) => mesh.valence(vertex) < 3)) !== undefined;) {
      if (!this.dissolve(doublet)) return false;
    }
    return this.vertices().every(
      (v) => mesh.valence(v) <= Math.max(MOST_VALENCE, this.before.get(v)!.neighbours.length),
    );
  }

  /** By how much the edit raised the sum of (valence - 4)². */
  irregularity(): number {
    let change = 0;
    for (const [vertex, { neighbours }] of this.before) {
      change -= (neighbours.length - 4) ** 2;
      if (this.mesh.leaving[vertex] >= 0) change += (this.mesh.valence(vertex) - 4) ** 2;
    }
    return change;
  }

  /** Gives first places to the control points of the stars that changed. */
  resetStars(): void {
    for (const vertex of this.vertices()) {
      const { neighbours, normal } = this.before.get(vertex)!;
      const now = this.neighbours(vertex);
      if (now.length !== neighbours.length || now.some((other) => !neighbours.includes(other))) {
        this.mesh.resetStar(vertex, normal);
      }
    }
  }
}
