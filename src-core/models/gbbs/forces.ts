import type { GbbsMesh } from './gbbs-mesh';
import { kiteToDomain, lookupTable, weightsAt } from './weights';

/** The data term is summed over the middles of the kites. */
export const MIDDLES = lookupTable((valence) => [weightsAt(valence, kiteToDomain(valence, 0, 0.5, 0.5))]);

/** Replaces each sample's position, in place, by the force -∇V on it. */
export type DataForce = (samples: Float64Array) => void;

/**
 * Adds μ F_s to `sums`. (L Q)_i is the centroid of the edge neighbours of i, less Q_i. It acts on i, and its reaction
 * is shared among those neighbours. The total is F_s = -Lᵀ L Q, the descent of ½ |L Q|², and it sums to zero.
 */
export function addSmoothness(
  { corners, firstKite }: GbbsMesh,
  positions: Float64Array,
  mu: number,
  sums: Float64Array,
): void {
  const pulls = new Float64Array(positions.length);
  for (const isReaction of [false, true]) {
    for (let halfEdge = 0; halfEdge < corners.length; halfEdge++) {
      const vertex = corners[halfEdge];
      const share = 1 / (firstKite[vertex + 1] - firstKite[vertex]);
      const from = 3 * vertex;
      const to = 3 * corners[(halfEdge & ~3) | ((halfEdge + 1) & 3)];
      for (let c = 0; c < 3; c++) {
        if (isReaction) sums[to + c] -= mu * share * pulls[from + c];
        else pulls[from + c] += share * (positions[to + c] - positions[from + c]);
      }
    }
  }
  for (let at = 0; at < sums.length; at++) sums[at] += mu * pulls[at];
}

/** μ F_s + F_d, where F_d = -Aᵀ diag(ω) ∇V(A Q) acts on the surface itself and not on its control points. */
export function totalForce(mesh: GbbsMesh, positions: Float64Array, mu: number, dataForce: DataForce): Float64Array {
  const samples = mesh.evaluate(MIDDLES, positions, new Float64Array(3 * mesh.corners.length));
  dataForce(samples);
  const sums = new Float64Array(positions.length);
  mesh.distribute(MIDDLES, samples, sums);
  addSmoothness(mesh, positions, mu, sums);
  return sums;
}

/**
 * Iterates Q ← Q + Δt (μ F_s + F_d). For a potential with V'' ≤ 1 the stiffest modes of the two forces are about 4.1 μ
 * and 1.05, and the latter more beside a vertex of high valence; Δt is well under the limit of 2 over their sum.
 * What each of the two forces does is added to `acted`.
 */
export function relax(
  mesh: GbbsMesh,
  start: Float64Array,
  mu: number,
  dataForce: DataForce,
  iterations: number,
  acted?: Record<'boundary' | 'stiffness', Float32Array>,
): Float64Array {
  const positions = start.slice();
  const timeStep = 1.3 / (4.1 * mu + 1.05);
  for (let iteration = 0; iteration < iterations; iteration++) {
    const force = totalForce(mesh, positions, mu, dataForce);
    if (acted) {
      const smoothness = new Float64Array(positions.length);
      addSmoothness(mesh, positions, mu, smoothness);
      for (let at = 0; at < force.length; at++) {
        acted.stiffness[at] += timeStep * smoothness[at];
        acted.boundary[at] += timeStep * (force[at] - smoothness[at]);
      }
    }
    for (let at = 0; at < positions.length; at++) positions[at] += timeStep * force[at];
  }
  return positions;
}
