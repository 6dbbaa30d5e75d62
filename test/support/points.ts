import { seededRandom, standardNormal } from '../../src-core/volume/random';

/** The top of the ellipsoid with semi-axes 2, 1.5 and 1.2, as in the example of Jüttler's paper. */
export const ellipsoidTop = (x, y) => 1.2 * Math.sqrt(1 - (x / 2) ** 2 - (y / 1.5) ** 2);

/** Flat x, y, z points at random on a height over |x| ≤ 1.2, |y| ≤ 0.9, with Gaussian noise on each coordinate. */
export function scatter(height, count, noise, seed = 1) {
  const random = seededRandom(seed);
  const points = Array.from({ length: count }, () => {
    const [x, y] = [1.2, 0.9].map((half) => half * (2 * random() - 1));
    return [x, y, height(x, y)].map((value) => value + noise * standardNormal(random));
  });
  return Float64Array.from(points.flat());
}

export function pointsToCsv(points) {
  return `x,y,z\n${Array.from(points, (value, at) => `${value}${at % 3 === 2 ? '\n' : ','}`).join('')}`;
}
