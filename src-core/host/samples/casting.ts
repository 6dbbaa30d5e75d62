import type { TriangleMesh } from '../../mesh/types';
import { vertexNormals } from '../../mesh/vertex-normals';
import { segmentVolume } from '../../pipeline/segment';
import { centredGrid, scanSolid } from '../../volume/phantom';
import { seededRandom } from '../../volume/random';
import { ball, box, capsule, union, without, type Solid } from '../../volume/solids';
import { add, distance, normalize, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import type { Volume } from '../../volume/volume';

const VOXEL_MM = 0.5;
export const CASTING_SEED: Vec3 = [-4, -8, -7];

/** A base with a bored boss, a ball stud and a thin rib. `coreShiftMm` moves the bore off the boss's axis. */
function housing(coreShiftMm: number): Solid {
  const boss = without(capsule([-11, 1, -6], [-11, 1, 12], 8), box([-11, 1, 28], [20, 20, 20]));
  const stud = union([capsule([14, 4, -6], [14, 4, 4], 2.5), ball([14, 4, 6], 5)]);
  const body = union([box([0, 0, -7], [23, 13, 4]), boss, stud, box([6, -9, -1], [13, 1, 6])], 1.5);
  const bore = capsule([-11 + coreShiftMm, 1, -30], [-11 + coreShiftMm, 1, 30], 4.5);
  return without(without(body, bore), box([0, 0, -31], [40, 40, 20]));
}

/** The casting as it was drawn, in a frame of its own: a noiseless scan gives the triangles, and Newton's steps their exact places. */
export function nominalCasting(): TriangleMesh {
  const drawn = housing(0);
  const volume = scanSolid(drawn, centredGrid([68, 42, 38], [0.8, 0.8, 0.8]), { outside: 0, inside: 1000, noise: 0 });
  const { mesh } = segmentVolume(volume, { seedsMm: [CASTING_SEED], range: [500, 2000] }).region;
  const normals = vertexNormals(mesh);
  const positionsMm = new Float64Array(mesh.positionsMm.length);
  for (let vertex = 0; vertex < positionsMm.length / 3; vertex++) {
    // Coming from outside, the points of a rounded edge land on the sharp one.
    let point = add(pointAt(mesh.positionsMm, vertex), scale(pointAt(normals, vertex), 0.6));
    for (let step = 0; step < 4; step++) {
      const slope = [0, 1, 2].map((axis) => drawn(pointAt(point.with(axis, point[axis] + 1e-4), 0)) - drawn(point));
      point = subtract(point, scale(normalize(pointAt(slope, 0)), drawn(point)));
    }
    positionsMm.set([point[1] + 13, 23 - point[0], point[2] + 11], 3 * vertex);
  }
  return { positionsMm, triangles: mesh.triangles };
}

/** The casting as it came out: its core has shifted, it has a swelling and a sink mark, and gas has left pores in its base. */
export function casting(): Volume {
  const shifted = housing(0.6);
  const bump = (point: Vec3, centre: Vec3) => Math.exp(-((distance(point, centre) / 3.5) ** 2));
  const cast: Solid = (point) => shifted(point) - 0.7 * bump(point, [4, 8, -3]) + 0.6 * bump(point, [19, -3, -3]);
  const random = seededRandom(7);
  const pores = Array.from({ length: 15 }, (_, at) => {
    const centre: Vec3 = [7 * (at % 3) + 2 + 2 * random(), 4.6 * Math.floor(at / 3) - 9.7 + random(), 2 * random() - 8];
    return ball(centre, 0.5 + 0.95 * random() ** 2);
  });
  const voids = union([...pores, capsule([-19, -9, -7.5], [-13, -8.5, -6.5], 0.9)]);
  const porous: Solid = (point) => (Math.abs(point[2] + 7) < 4 ? Math.max(cast(point), -voids(point)) : cast(point));
  return scanSolid(porous, centredGrid([108, 68, 60], [VOXEL_MM, VOXEL_MM, VOXEL_MM]), {
    outside: 200,
    inside: 3200,
    shading: 0.08,
  });
}
