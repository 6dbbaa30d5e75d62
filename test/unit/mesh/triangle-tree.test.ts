import { expect, test } from 'vitest';
import { TriangleTree } from '../../../src-core/mesh/triangle-tree';
import { seededRandom } from '../../../src-core/volume/random';
import { add, distance, normalize, scale } from '../../../src-core/volume/vec3';

test('a ray meets the same triangle as it does when each is tried alone', () => {
  const random = seededRandom(3);
  const draw = (size) => [0, 1, 2].map(() => size * (random() - 0.5));
  const corners = Array.from({ length: 300 }, () => draw(10)).map((at) => [0, 1, 2].flatMap(() => add(at, draw(3))));
  const treeOf = (points) =>
    new TriangleTree({
      positionsMm: Float64Array.from(points),
      triangles: Uint32Array.from({ length: points.length / 3 }, (_, at) => at),
    });
  const [whole, singles] = [treeOf(corners.flat()), corners.map(treeOf)];
  let hits = 0;
  for (let ray = 0; ray < 200; ray++) {
    const [origin, direction] = [draw(10), ray % 4 ? normalize(draw(1)) : [0, -1, 0]];
    const found = whole.castRay(origin, direction);
    expect(found).toBe(Math.min(...singles.map((single) => single.castRay(origin, direction))));
    if (found === Infinity) continue;
    hits++;
    expect(distance(whole.pointMm, add(origin, scale(direction, found)))).toBeLessThan(1e-9);
  }
  expect(hits).toBeGreaterThan(50);
});
