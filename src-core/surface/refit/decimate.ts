import type { TriangleMesh } from '../../mesh/types';
import { vertexNormals } from '../../mesh/vertex-normals';

/**
 * Curved patches make up for much of a flat triangle's error. A vertex may lie this many tolerances from its triangle
 * where the surface is rough, and up to a share of its radius of curvature where it is smooth.
 */
const REACH = { leastTolerances: 3.5, mostTolerances: 30, radiusShare: 0.5 };
/** The least cosines between a triangle's normal and each of its witnesses', and its corners' on average. */
const [WITNESS_FACING, CORNER_FACING] = [0.2, 0.3];
/** A collapse may leave a triangle about six times as long as wide; a flip, three times. */
const [COLLAPSE_STOUTNESS, FLIP_STOUTNESS] = [0.3, 0.5];
/** Makes the shortest edges of a flat part go first. */
const LENGTH_COST = 0.002;
const MOST_VALENCE = 8;
/** Each round tries this share of the edges, the cheapest first. */
const ROUND_SHARE = 0.3;
/** A triangle's numbers: first corner, two edges, their products 00, 01 and 11, and the unit normal. */
const FRAME = 15;

function squaredToSegment(px: number, py: number, pz: number, ex: number, ey: number, ez: number): number {
  const t = Math.min(1, Math.max(0, (px * ex + py * ey + pz * ez) / (ex * ex + ey * ey + ez * ez)));
  return (px - t * ex) ** 2 + (py - t * ey) ** 2 + (pz - t * ez) ** 2;
}

/**
 * Collapses edges onto one of their ends, in the order of Garland and Heckbert's quadric error, and flips edges to keep
 * triangles stout. Each vertex that goes becomes a witness on its nearest triangle. A change is refused if it alters the
 * topology, or leaves a witness out of reach of its triangle or facing away from it.
 */
class Decimator {
  private readonly points: Float64Array;
  private readonly normals: Float64Array;
  private readonly corners: Int32Array;
  private readonly fans: number[][];
  private readonly witnesses: number[][];
  /** For each vertex, the upper triangle of a symmetric 4 x 4 matrix in coordinates about the first vertex. */
  private readonly quadrics: Float64Array;
  private readonly areas: Float64Array;
  /** The last round in which a vertex's fan changed, and the last in which none of its edges would collapse. */
  private readonly changedIn: Int32Array;
  private readonly stuckIn: Int32Array;
  private readonly reachMm: Float64Array;
  private round = 0;
  private frames = new Float64Array(FRAME * 64);

  constructor(mesh: TriangleMesh, toleranceMm: number, boldness: number) {
    const count = mesh.positionsMm.length / 3;
    this.points = mesh.positionsMm.map((value, at) => value - mesh.positionsMm[at % 3]);
    this.normals = vertexNormals(mesh);
    this.corners = Int32Array.from(mesh.triangles);
    this.fans = Array.from({ length: count }, () => []);
    this.witnesses = Array.from({ length: mesh.triangles.length / 3 }, () => []);
    this.quadrics = new Float64Array(10 * count);
    this.areas = new Float64Array(count);
    this.changedIn = new Int32Array(count);
    this.stuckIn = new Int32Array(count).fill(-1);
    for (let triangle = 0; triangle < this.witnesses.length; triangle++) {
      const vertices = this.cornersOf(triangle);
      this.setFrame(0, vertices);
      const f = this.frames;
      const area = Math.sqrt(Math.max(0, f[9] * f[11] - f[10] * f[10])) / 2;
      const plane = [f[12], f[13], f[14], -(f[0] * f[12] + f[1] * f[13] + f[2] * f[14])];
      for (const vertex of vertices) {
        this.fans[vertex].push(triangle);
        this.areas[vertex] += area;
        for (let i = 0, at = 10 * vertex; i < 4; i++) {
          for (let j = i; j < 4; j++) this.quadrics[at++] += area * plane[i] * plane[j] * (i === j ? 1 : 2);
        }
      }
    }
    this.reachMm = this.areas.map(
      (_, vertex) =>
        boldness *
        Math.max(
          REACH.leastTolerances * toleranceMm,
          Math.min(REACH.mostTolerances * toleranceMm, REACH.radiusShare * this.radiusAt(vertex)),
        ),
    );
  }

  /** The radius of curvature, from how fast the normal turns towards the neighbours. */
  private radiusAt(vertex: number): number {
    let [lengths, turns] = [0, 1e-100];
    for (const other of this.neighbours(vertex)) {
      for (let c = 0; c < 3; c++) {
        lengths += (this.points[3 * other + c] - this.points[3 * vertex + c]) ** 2;
        turns += (this.normals[3 * other + c] - this.normals[3 * vertex + c]) ** 2;
      }
    }
    return Math.sqrt(lengths / turns);
  }

  private cornersOf(triangle: number): number[] {
    return [this.corners[3 * triangle], this.corners[3 * triangle + 1], this.corners[3 * triangle + 2]];
  }

  private after(triangle: number, vertex: number): number {
    const { corners } = this;
    const at = 3 * triangle;
    return corners[corners[at] === vertex ? at + 1 : corners[at + 1] === vertex ? at + 2 : at];
  }

  private neighbours(vertex: number): number[] {
    return this.fans[vertex].map((triangle) => this.after(triangle, vertex));
  }

  /** Returns the triangle's stoutness: 1 if equilateral, 0 if flat. */
  private setFrame(index: number, corners: readonly number[]): number {
    const { frames: f, points } = this;
    const at = FRAME * index;
    for (let c = 0; c < 3; c++) {
      f[at + c] = points[3 * corners[0] + c];
      f[at + 3 + c] = points[3 * corners[1] + c] - f[at + c];
      f[at + 6 + c] = points[3 * corners[2] + c] - f[at + c];
    }
    f[at + 9] = f[at + 3] ** 2 + f[at + 4] ** 2 + f[at + 5] ** 2;
    f[at + 10] = f[at + 3] * f[at + 6] + f[at + 4] * f[at + 7] + f[at + 5] * f[at + 8];
    f[at + 11] = f[at + 6] ** 2 + f[at + 7] ** 2 + f[at + 8] ** 2;
    const twiceArea = Math.sqrt(Math.max(1e-100, f[at + 9] * f[at + 11] - f[at + 10] ** 2));
    f[at + 12] = (f[at + 4] * f[at + 8] - f[at + 5] * f[at + 7]) / twiceArea;
    f[at + 13] = (f[at + 5] * f[at + 6] - f[at + 3] * f[at + 8]) / twiceArea;
    f[at + 14] = (f[at + 3] * f[at + 7] - f[at + 4] * f[at + 6]) / twiceArea;
    return (Math.sqrt(3) * twiceArea) / (f[at + 9] + f[at + 11] - f[at + 10]);
  }

  private leastStoutness(triangles: readonly number[][]): number {
    if (this.frames.length < FRAME * triangles.length) this.frames = new Float64Array(FRAME * triangles.length);
    let least = 1;
    for (let index = 0; index < triangles.length; index++)
      least = Math.min(least, this.setFrame(index, triangles[index]));
    return least;
  }

  private facing(index: number, vertex: number): number {
    const { frames: f, normals: n } = this;
    const at = FRAME * index + 12;
    return f[at] * n[3 * vertex] + f[at + 1] * n[3 * vertex + 1] + f[at + 2] * n[3 * vertex + 2];
  }

  /** The framed triangle that takes a witness, or -1 if none will. */
  private homeOf(witness: number, count: number): number {
    const { frames: f, points } = this;
    let least = this.reachMm[witness] ** 2;
    let home = -1;
    for (let index = 0, at = 0; index < count; index++, at += FRAME) {
      const x = points[3 * witness] - f[at];
      const y = points[3 * witness + 1] - f[at + 1];
      const z = points[3 * witness + 2] - f[at + 2];
      let squared = (x * f[at + 12] + y * f[at + 13] + z * f[at + 14]) ** 2;
      if (squared >= least || this.facing(index, witness) < WITNESS_FACING) continue;
      const along0 = x * f[at + 3] + y * f[at + 4] + z * f[at + 5];
      const along1 = x * f[at + 6] + y * f[at + 7] + z * f[at + 8];
      const s = f[at + 11] * along0 - f[at + 10] * along1;
      const t = f[at + 9] * along1 - f[at + 10] * along0;
      if (t < 0) squared = squaredToSegment(x, y, z, f[at + 3], f[at + 4], f[at + 5]);
      else if (s < 0) squared = squaredToSegment(x, y, z, f[at + 6], f[at + 7], f[at + 8]);
      else if (s + t > f[at + 9] * f[at + 11] - f[at + 10] ** 2) {
        const ex = f[at + 6] - f[at + 3];
        const ey = f[at + 7] - f[at + 4];
        const ez = f[at + 8] - f[at + 5];
        squared = squaredToSegment(x - f[at + 3], y - f[at + 4], z - f[at + 5], ex, ey, ez);
      }
      if (squared < least) {
        least = squared;
        home = index;
      }
    }
    return home;
  }

  /** Puts new triangles in the place of old ones, if they are at least this stout and every witness finds a home. */
  private exchange(old: number[], fresh: number[][], stoutness: number, gone?: number): boolean {
    if (this.leastStoutness(fresh) < stoutness) return false;
    for (let index = 0; index < fresh.length; index++) {
      const [a, b, c] = fresh[index];
      if (this.facing(index, a) + this.facing(index, b) + this.facing(index, c) < 3 * CORNER_FACING) return false;
    }
    const homes = fresh.map((): number[] => []);
    for (const witnesses of [gone === undefined ? [] : [gone], ...old.map((triangle) => this.witnesses[triangle])]) {
      for (const witness of witnesses) {
        const home = this.homeOf(witness, fresh.length);
        if (home < 0) return false;
        homes[home].push(witness);
      }
    }
    for (const triangle of old) {
      for (const vertex of this.cornersOf(triangle)) {
        const fan = this.fans[vertex];
        fan[fan.indexOf(triangle)] = fan[fan.length - 1];
        fan.pop();
        this.changedIn[vertex] = this.round;
      }
      this.corners[3 * triangle] = -1;
      this.witnesses[triangle].length = 0;
    }
    fresh.forEach((vertices, index) => {
      this.corners.set(vertices, 3 * old[index]);
      this.witnesses[old[index]] = homes[index];
      for (const vertex of vertices) this.fans[vertex].push(old[index]);
    });
    return true;
  }

  private cost(gone: number, kept: number): number {
    const { quadrics: q, points: p } = this;
    const [x, y, z] = [p[3 * kept], p[3 * kept + 1], p[3 * kept + 2]];
    const at = 10 * gone;
    const offPlanes =
      x * (q[at] * x + q[at + 1] * y + q[at + 2] * z + q[at + 3]) +
      y * (q[at + 4] * y + q[at + 5] * z + q[at + 6]) +
      z * (q[at + 7] * z + q[at + 8]) +
      q[at + 9];
    const squaredLength = (x - p[3 * gone]) ** 2 + (y - p[3 * gone + 1]) ** 2 + (z - p[3 * gone + 2]) ** 2;
    return offPlanes + LENGTH_COST * this.areas[gone] * squaredLength;
  }

  private collapse(gone: number, kept: number): boolean {
    const [aroundGone, aroundKept] = [this.neighbours(gone), this.neighbours(kept)];
    if (aroundGone.length + aroundKept.length - 4 > Math.max(MOST_VALENCE, aroundGone.length, aroundKept.length))
      return false;
    const shared = aroundGone.filter((vertex) => aroundKept.includes(vertex));
    if (shared.length !== 2 || shared.some((vertex) => this.fans[vertex].length <= 3)) return false;
    const old = [...this.fans[gone]];
    const before = old.map((triangle) => this.cornersOf(triangle));
    const fresh = before
      .filter((vertices) => !vertices.includes(kept))
      .map((vertices) => vertices.map((vertex) => (vertex === gone ? kept : vertex)));
    if (!this.exchange(old, fresh, Math.min(COLLAPSE_STOUTNESS, this.leastStoutness(before)), gone)) return false;
    for (let at = 0; at < 10; at++) this.quadrics[10 * kept + at] += this.quadrics[10 * gone + at];
    this.areas[kept] += this.areas[gone];
    return true;
  }

  /** Flips an edge at `a` where that evens the valences or mends a sliver. */
  private flipAt(a: number): void {
    const { fans } = this;
    for (const left of fans[a]) {
      const b = this.after(left, a);
      const right = fans[b].find((triangle) => this.after(triangle, b) === a)!;
      const [c, d] = [this.after(left, b), this.after(right, a)];
      const evening = fans[a].length + fans[b].length - fans[c].length - fans[d].length - 2;
      if (evening < 0 || fans[a].length <= 3 || fans[b].length <= 3 || this.neighbours(c).includes(d)) continue;
      const before = this.leastStoutness([this.cornersOf(left), this.cornersOf(right)]);
      const wanted = evening > 0 ? Math.min(FLIP_STOUTNESS, before) : before + 0.1;
      if (
        this.exchange(
          [left, right],
          [
            [a, d, c],
            [b, c, d],
          ],
          wanted,
        )
      )
        return;
    }
  }

  run(onRound: (share: number) => void): number[][] {
    const { fans, changedIn, stuckIn } = this;
    let open = [...fans.keys()];
    for (this.round = 1; open.length > 0; this.round++) {
      onRound(1 - open.length / fans.length);
      const costs = Float64Array.from(open, (vertex) => {
        let least = Infinity;
        for (const triangle of fans[vertex]) least = Math.min(least, this.cost(vertex, this.after(triangle, vertex)));
        return least;
      });
      const most = costs.slice().sort()[Math.floor(ROUND_SHARE * open.length)];
      open.forEach((vertex, index) => {
        if (costs[index] > most || changedIn[vertex] === this.round) return;
        const ends = this.neighbours(vertex).sort((a, b) => this.cost(vertex, a) - this.cost(vertex, b));
        if (!ends.slice(0, 3).some((end) => this.collapse(vertex, end))) stuckIn[vertex] = this.round;
      });
      open = [];
      for (let vertex = 0; vertex < fans.length; vertex++) {
        if (changedIn[vertex] === this.round && fans[vertex].length > 6) this.flipAt(vertex);
      }
      for (let vertex = 0; vertex < fans.length; vertex++) {
        if (fans[vertex].length > 0 && changedIn[vertex] >= stuckIn[vertex]) open.push(vertex);
      }
    }
    return this.witnesses.map((_, triangle) => this.cornersOf(triangle)).filter(([first]) => first >= 0);
  }
}

/** A few triangles on the vertices of a closed mesh, of the same topology, that pass within reach of all its vertices. `boldness` scales that reach. */
export function decimate(
  mesh: TriangleMesh,
  toleranceMm: number,
  boldness: number,
  onRound: (share: number) => void,
): number[][] {
  return new Decimator(mesh, toleranceMm, boldness).run(onRound);
}
