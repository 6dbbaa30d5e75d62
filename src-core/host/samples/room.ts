import { occupancyVolume, planOccupancy } from '../../volume/occupancy';
import { box, capsule, union, without } from '../../volume/solids';
import type { Vec3 } from '../../volume/vec3';
import type { Volume } from '../../volume/volume';

const PITCH_MM = 50;
const HALF_SIDES: Vec3 = [2000, 1400, 1100];

/** A room of 4 x 2.8 m with a partition, a door, a column, a table and a hanging lamp, as a cloud of points on them. */
export function room(): Volume {
  const partition = without(box([300, 0, 1100], [40, 1400, 1100]), box([300, 750, 900], [100, 400, 900]));
  const table = [box([1250, -500, 740], [450, 550, 25]), capsule([1250, -500, 0], [1250, -500, 700], 60)];
  const lamp = [capsule([1200, 300, 2200], [1200, 300, 1600], 25), capsule([1200, 300, 1500], [1200, 300, 1520], 170)];
  const column = capsule([-650, 150, 0], [-650, 150, 2200], 190);
  const free = without(box([0, 0, 1100], HALF_SIDES), union([partition, column, ...table, ...lamp]));

  const points: number[] = [];
  for (let z = 0; z <= 2 * HALF_SIDES[2]; z += PITCH_MM) {
    for (let y = -HALF_SIDES[1]; y <= HALF_SIDES[1]; y += PITCH_MM) {
      for (let x = -HALF_SIDES[0]; x <= HALF_SIDES[0]; x += PITCH_MM) {
        if (Math.abs(free([x, y, z])) <= PITCH_MM / 2) points.push(x, y, z);
      }
    }
  }
  const pointsMm = Float64Array.from(points);
  return occupancyVolume(pointsMm, planOccupancy(pointsMm, 'The room'));
}
