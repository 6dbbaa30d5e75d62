import { InputError } from '../../errors';
import { repairCrossings } from '../../surface/repair-crossings';
import type { MeshedSurface } from '../../surface/types';
import { add, cross, dot, normalize, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import { crossingSearchFor } from '../soundness';
import type { GbbsMesh } from './gbbs-mesh';

const MOST_ROUNDS = 40;
/** In these first rounds a control point only goes back towards its start; later ones open folds and part sheets. */
const RETREATS = 2;
/** How far two sheets are parted in a round, in voxels. */
const PARTING_VOXELS = 0.04;
/** The share of the way to its neighbours' centroid that a control point in a fold goes in a round. */
const SMOOTHING = 0.4;

function neighbourhood(mesh: GbbsMesh, positions: Float64Array, vertex: number): { centroid: Vec3; normal: Vec3 } {
  const controls = mesh.controlVector(vertex);
  const ring = Array.from(controls.subarray(1, (controls.length + 1) / 2), (neighbour) =>
    pointAt(positions, neighbour),
  );
  const centroid = scale(ring.reduce(add), 1 / ring.length);
  const spokes = ring.map((point) => subtract(point, centroid));
  return {
    centroid,
    normal: normalize(spokes.map((spoke, at) => cross(spoke, spokes[(at + 1) % ring.length])).reduce(add)),
  };
}

/**
 * Moves control points until the surface does not cross itself. They first retreat towards `start`, the fit to the
 * balloon. Where that is not enough, a fold is smoothed out, and two sheets are moved back to their sides of each other.
 */
export function untangleGbbs(
  mesh: GbbsMesh,
  tangled: Float64Array,
  start: Float64Array,
  voxelMm: number,
): { positions: Float64Array; sound: MeshedSurface } {
  const positions = tangled.slice();
  const blames = new Uint8Array(mesh.vertexCount);
  const vertexOf = (kite: number) => mesh.corners[mesh.cornerOfKite[kite]];
  let lastCrossing = 0;
  const sound = repairCrossings(
    mesh.surfaceOf(positions),
    crossingSearchFor(voxelMm),
    ({ patches: crossing }, round) => {
      lastCrossing = crossing[0];
      if (round === MOST_ROUNDS) return undefined;
      const targets = new Map<number, Vec3>();
      crossing.forEach((kite, at) => {
        const [own, other] = [vertexOf(kite), vertexOf(crossing[at ^ 1])];
        const quad = mesh.cornerOfKite[kite] & ~3;
        for (const vertex of mesh.corners.subarray(quad, quad + 4)) {
          if (targets.has(vertex)) continue;
          const point = pointAt(positions, vertex);
          const towards = (goal: Vec3, share: number) => add(point, scale(subtract(goal, point), share));
          if (blames[vertex] < RETREATS)
            targets.set(vertex, towards(pointAt(start, vertex), 1 / (RETREATS - blames[vertex])));
          else if (mesh.controlVector(own).includes(other))
            targets.set(vertex, towards(neighbourhood(mesh, positions, vertex).centroid, SMOOTHING));
          else {
            const [here, there] = [own, other].map((of) => neighbourhood(mesh, start, of));
            const across = normalize(subtract(here.normal, there.normal));
            const side = dot(subtract(here.centroid, there.centroid), across) < 0 ? -1 : 1;
            targets.set(vertex, add(point, scale(across, side * PARTING_VOXELS * voxelMm)));
          }
        }
      });
      for (const [vertex, target] of targets) {
        positions.set(target, 3 * vertex);
        blames[vertex]++;
      }
      return mesh.surfaceOf(positions);
    },
  );
  if (sound) return { positions, sound };
  const place = pointAt(positions, vertexOf(lastCrossing)).map((value) => value.toFixed(2));
  throw new InputError(
    'model-crosses',
    `The smooth model crosses itself near ${place.join(', ')}, where walls are too thin for it. Use the Bézier model, or a larger least opening radius.`,
  );
}
