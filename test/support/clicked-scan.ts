import { centredGrid, scanSolid } from '../../src-core/volume/phantom';
import { ball, capsule, union } from '../../src-core/volume/solids';

const ballMm3 = (radiusMm: number) => (4 / 3) * Math.PI * radiusMm ** 3;

/** Two equal chambers that a wide passage joins, and an island apart from them. */
export const CLICKED = {
  leftMm: [-14, -4, 0],
  rightMm: [14, -4, 0],
  islandMm: [0, 12, 0],
  chamberMm3: ballMm3(8),
  islandMm3: ballMm3(5),
} as const;

export function clickedScan() {
  const { leftMm, rightMm, islandMm } = CLICKED;
  const solid = union([ball(leftMm, 8), capsule(leftMm, rightMm, 4.5), ball(rightMm, 8), ball(islandMm, 5)]);
  return scanSolid(solid, centredGrid([53, 41, 21], [1, 1, 1.25]));
}

/** The scan shows a ball of radius 11 round a faint core of radius 5. A rough radius that suits neither leaves several readings. */
export const UNDECIDED_RADIUS_MM = 4;

export function nestedScan() {
  const grid = centredGrid([53, 41, 21], [1, 1, 1.25]);
  const whole = scanSolid(ball([0, 0, 0], 11), grid, { inside: 700, noise: 0.05 });
  const core = scanSolid(ball([0, 0, 0], 5), grid, { outside: 0, inside: 250, noise: 0 });
  whole.slices.forEach((slice, k) => core.slices[k].forEach((value, at) => (slice[at] += value)));
  return whole;
}
