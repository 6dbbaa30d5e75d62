import { interpolationMatrix, regularNodes } from '../../bezier/interpolate';
import { InputError } from '../../errors';
import { oppositeHalfEdges, previousHalfEdge } from '../../mesh/half-edges';
import { patchLayout } from '../../surface/layout';
import type { BezierSurface } from '../../surface/types';
import { kiteToDomain, lookupTable, weightsAt, type LookupTable } from './weights';

/** A net has C(n + 4, 5) control points, 42,504 at this valence. */
const GREATEST_VALENCE = 20;

/** The 16 control points of the bicubic that meets a kite at its regular samples. At valence 4 it is the kite itself. */
const BICUBIC = lookupTable((valence) => {
  const nodes = regularNodes(3);
  const lift = interpolationMatrix(nodes);
  const samples = nodes.flatMap((s) => nodes.map((t) => weightsAt(valence, kiteToDomain(valence, 0, s, t))));
  const share = (slot: number, sample: number) => lift[slot >> 2][sample >> 2] * lift[slot & 3][sample & 3];
  return samples.map((row, slot) =>
    row.map((_, at) => samples.reduce((sum, weights, sample) => sum + share(slot, sample) * weights[at], 0)),
  );
});

/**
 * Loop and DeRose's generalised biquadratic B-spline on the connectivity of a closed quad mesh. Each vertex of valence n
 * has an n-sided patch made of n kites. Positions are passed in, flat, so that one mesh serves a whole evolution.
 */
export class GbbsMesh {
  /** The kites of vertex v are firstKite[v] .. firstKite[v + 1] - 1, counter-clockwise. */
  readonly firstKite: Uint32Array;
  /** Kite k lies in quad cornerOfKite[k] >> 2, at its corner cornerOfKite[k] & 3. */
  readonly cornerOfKite: Uint32Array;
  /** The control vector of vertex v starts at 2 firstKite[v] + v: itself, its n neighbours, then the n across its faces. */
  private readonly controls: Uint32Array;
  private readonly layout: { patches: Uint32Array; pointCount: number };

  constructor(
    readonly corners: Uint32Array,
    readonly vertexCount: number,
  ) {
    const opposite = oppositeHalfEdges(corners, vertexCount);
    if (opposite.includes(-1)) throw new InputError('open-mesh', 'The control mesh is not closed and oriented.');
    const leaving = new Uint32Array(vertexCount);
    corners.forEach((vertex, halfEdge) => (leaving[vertex] = halfEdge));

    this.firstKite = new Uint32Array(vertexCount + 1);
    this.cornerOfKite = new Uint32Array(corners.length);
    this.controls = new Uint32Array(2 * corners.length + vertexCount);
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      const fan = [leaving[vertex]];
      for (let next = opposite[previousHalfEdge(fan[0])]; next !== fan[0]; next = opposite[previousHalfEdge(next)])
        fan.push(next);
      if (fan.length < 3 || fan.length > GREATEST_VALENCE) {
        throw new InputError(
          'bad-valence',
          `${fan.length} patches meet at one corner, and the smooth model needs 3 to ${GREATEST_VALENCE}. Use the Bézier model.`,
        );
      }
      const first = this.firstKite[vertex];
      const ring = [
        fan.map((halfEdge) => corners[previousHalfEdge(halfEdge)]),
        fan.map((halfEdge) => corners[halfEdge ^ 2]),
      ];
      this.controls.set([vertex, ...ring.flat()], 2 * first + vertex);
      this.cornerOfKite.set(fan, first);
      this.firstKite[vertex + 1] = first + fan.length;
    }

    // The kites form a quad mesh of their own, with a vertex for each vertex, face and edge of this one.
    let count = vertexCount + corners.length / 4;
    const middles = new Uint32Array(corners.length);
    opposite.forEach((other, halfEdge) => (middles[halfEdge] = other < halfEdge ? middles[other] : count++));
    const kites = new Uint32Array(4 * corners.length);
    this.cornerOfKite.forEach((halfEdge, kite) =>
      kites.set(
        [corners[halfEdge], middles[halfEdge], vertexCount + (halfEdge >> 2), middles[previousHalfEdge(halfEdge)]],
        4 * kite,
      ),
    );
    this.layout = patchLayout(kites, count);
  }

  /** The vertices on which the patch of a vertex depends: (v, w_0 .. w_n-1, d_0 .. d_n-1). */
  controlVector(vertex: number): Uint32Array {
    return this.controls.subarray(2 * this.firstKite[vertex] + vertex, 2 * this.firstKite[vertex + 1] + vertex + 1);
  }

  /**
   * X = A Q: the table's points on every kite, at 2n + 1 multiply-adds a coordinate. With r rows a kite, row j of kite k
   * is point r k + j of the result, or point places[r k + j].
   */
  evaluate(table: LookupTable, positions: Float64Array, result: Float64Array, places?: Uint32Array): Float64Array {
    const { controls, firstKite } = this;
    for (let vertex = 0, point = 0; vertex < this.vertexCount; vertex++) {
      const weights = table(firstKite[vertex + 1] - firstKite[vertex]);
      const from = 2 * firstKite[vertex] + vertex;
      const to = 2 * firstKite[vertex + 1] + vertex + 1;
      for (let entry = 0; entry < weights.length; point++) {
        let x = 0, y = 0, z = 0; // prettier-ignore
        for (let control = from; control < to; control++, entry++) {
          const at = 3 * controls[control];
          x += weights[entry] * positions[at];
          y += weights[entry] * positions[at + 1];
          z += weights[entry] * positions[at + 2];
        }
        const at = 3 * (places ? places[point] : point);
        result[at] = x;
        result[at + 1] = y;
        result[at + 2] = z;
      }
    }
    return result;
  }

  /** Adds Aᵀ diag(ω) F to `sums`: forces on the table's points, handed to the control points. ω is 1 / n on an n-sided patch. */
  distribute(table: LookupTable, forces: Float64Array, sums: Float64Array): void {
    const { controls, firstKite } = this;
    for (let vertex = 0, point = 0; vertex < this.vertexCount; vertex++) {
      const valence = firstKite[vertex + 1] - firstKite[vertex];
      const weights = table(valence);
      const from = 2 * firstKite[vertex] + vertex;
      for (let entry = 0; entry < weights.length; point += 3) {
        const x = forces[point] / valence;
        const y = forces[point + 1] / valence;
        const z = forces[point + 2] / valence;
        for (let control = from; control <= from + 2 * valence; control++, entry++) {
          const at = 3 * controls[control];
          sums[at] += weights[entry] * x;
          sums[at + 1] += weights[entry] * y;
          sums[at + 2] += weights[entry] * z;
        }
      }
    }
  }

  /** The surface as one bicubic a kite, which is how it is drawn, measured and exported. Patch k is kite k. */
  surfaceOf(positions: Float64Array): BezierSurface {
    const { patches, pointCount } = this.layout;
    return { pointsMm: this.evaluate(BICUBIC, positions, new Float64Array(3 * pointCount), patches), patches };
  }
}
