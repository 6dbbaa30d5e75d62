import { describe, expect, test } from 'vitest';
import { checkMesh } from '../../../src-core/mesh/check-mesh';
import { oppositeHalfEdges } from '../../../src-core/mesh/half-edges';
import { blendAt } from '../../../src-core/models/atlas/blend';
import { classify, frameAround } from '../../../src-core/models/atlas/chart';
import { coverMesh } from '../../../src-core/models/atlas/cover';
import { fitAtlas, sampleTriangles } from '../../../src-core/models/atlas/fit-atlas';
import { flatten } from '../../../src-core/models/atlas/flatten';
import { fitHeightField } from '../../../src-core/models/atlas/height-field';
import { unfoldChart } from '../../../src-core/models/atlas/unfold';
import { blendWeight } from '../../../src-core/models/atlas/weight';
import { cageToSurface } from '../../../src-core/surface/cage';
import { sampleSurface } from '../../../src-core/surface/samples';
import { centredGrid } from '../../../src-core/volume/phantom';
import { add, cross, distance, normalize, pointAt, scale, subtract } from '../../../src-core/volume/vec3';
import { createVolume } from '../../../src-core/volume/volume';
import { scatter } from '../../support/points';
import { reshaped, sphereSurface, torusCage } from '../../support/surfaces';

const UP = [0, 0, 1];
const DEGREES = 180 / Math.PI;

describe('the weight function', () => {
  test.each([[0.71, 1], [0.75, 0.954702], [0.8, 0.770936], [0.855, 0.5], [0.95, 0.070777], [1, 0]])(
    'b(%d) = %d',
    (rho, expected) => expect(blendWeight(rho, 0.71, 1)).toBeCloseTo(expected, 6),
  ); // prettier-ignore

  test.each([0, 0.3, 0.7, 1])('has one slope where its formula changes, at %d', (s) => {
    const b = (offset) => blendWeight(1 + s + offset, 1, 2);
    expect((b(1e-6) - b(0)) / 1e-6).toBeCloseTo((b(0) - b(-1e-6)) / 1e-6, 4);
  });
});

describe("the paper's six paraboloids", () => {
  const paraboloid = (x, y, top, bend) => ({
    ...frameAround([x, y, 0], UP),
    ...{ radiusMm: 1, innerRadiusMm: 0.71, bandMm: 100, height: [top, 0, 0, bend, 0, bend] },
  });
  const around = [0, 1, 2, 3, 4].map((j) => (2 * Math.PI * j) / 5);
  const charts = [
    paraboloid(0, 0, 1, -1),
    ...around.map((angle) => paraboloid(1.2 * Math.cos(angle), 1.2 * Math.sin(angle), 0, 1)),
  ];

  test.each([[0, 0, 1], [0.5, 0, 0.62], [0.8, 0.3, 0.291626], [0.9, 0.6, 0.509518]])(
    'z(%d, %d) = %d',
    (x, y, z) => expect(distance(blendAt(charts, [x, y, 0], UP), [x, y, z])).toBeLessThan(1e-6),
  ); // prettier-ignore

  test('there is no surface beyond the discs', () => expect(blendAt(charts, [3, 0, 0], UP)).toBeUndefined());
});

describe('a closed surface', () => {
  const TOLERANCE = 0.02;
  const offTorus = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 1, z) - 0.4;
  const torusNormal = ([x, y, z]) => normalize(subtract([x, y, z], normalize([x, y, 0])));
  const torus = reshaped(cageToSurface(torusCage(1, 0.4, 24, 12)), (point) =>
    subtract(point, scale(torusNormal(point), offTorus(point))),
  );
  const { atlas, sound } = fitAtlas(torus, TOLERANCE, 0.1);
  const charts = atlas.charts.map(({ chart }) => chart);

  test('is covered by a few quadrics within the tolerance, and blends to a sound surface', () => {
    // An independent prototype with round charts needed 205 on a mesh as fine.
    expect(charts.length).toBeLessThan(205);
    expect(Math.max(...charts.map((chart) => chart.residualMm))).toBeLessThanOrEqual(TOLERANCE);
    expect(atlas.unblendedShare).toBe(0);
    expect(checkMesh(sound.mesh).check).toMatchObject({ valid: true, genus: 1 });
    const { positionsMm } = sound.mesh;
    const errors = Array.from({ length: positionsMm.length / 3 }, (_, at) =>
      Math.abs(offTorus(pointAt(positionsMm, at))),
    );
    expect(Math.max(...errors)).toBeLessThan(TOLERANCE);
  });

  test("a torus has caps outside and saddles inside, with about its tube's radius", () => {
    const kindsWhere = (holds) =>
      new Set(charts.filter(({ centreMm: [x, y] }) => holds(Math.hypot(x, y))).map((chart) => chart.kind));
    expect(kindsWhere((reach) => reach > 1.36)).toEqual(new Set(['cap']));
    expect(kindsWhere((reach) => reach < 0.75)).toEqual(new Set(['saddle']));
    for (const chart of charts)
      expect(Math.abs(Math.max(...chart.principalRadiiMm.filter((r) => r > 0 && r < 0.9)) - 0.4)).toBeLessThan(0.1);
  });

  test('is G1: one-sided normals across the edges of a coarse mesh meet as the step shrinks', () => {
    const { positionsMm, corners } = torusCage(1, 0.4, 24, 12);
    const opposite = oppositeHalfEdges(corners, positionsMm.length / 3);
    const corner = (halfEdge, ahead) => pointAt(positionsMm, corners[(halfEdge & ~3) | ((halfEdge + ahead) & 3)]);
    const normalBeside = (halfEdge, step) => {
      const middle = scale(add(corner(halfEdge, 0), corner(halfEdge, 1)), 0.5);
      const [along, inward] = [1, 3].map((ahead) => normalize(subtract(corner(halfEdge, ahead), corner(halfEdge, 0))));
      const [here, ...others] = [[0, 0, 0], along, inward].map((direction) => {
        const point = add(middle, scale(direction, step));
        return blendAt(charts, point, torusNormal(point));
      }); // prettier-ignore
      return normalize(cross(...others.map((point) => subtract(point, here))));
    };
    const edges = [...corners.keys()].filter((halfEdge) => halfEdge < opposite[halfEdge]);
    const [coarse, middle, fine] = [1e-3, 1e-4, 1e-5].map(
      (step) =>
        DEGREES *
        Math.max(...edges.map((edge) => distance(normalBeside(edge, step), normalBeside(opposite[edge], step)))),
    );
    // The mesh's own facets meet at 30°. A kink would make the jump stall.
    expect(coarse).toBeLessThan(3);
    expect(middle).toBeLessThan(0.12 * coarse);
    expect(fine).toBeLessThan(0.12 * middle);
  });

  test("in a chart's pure area the surface is that quadric", () => {
    const alone = charts.flatMap((chart) => {
      const point = add(chart.centreMm, scale(chart.axes[2], chart.height[0]));
      const others = charts.filter((other) => other !== chart);
      return blendAt(others, point, chart.axes[2])
        ? []
        : [distance(blendAt(charts, chart.centreMm, chart.axes[2]), point)];
    });
    expect(alone.length).toBeGreaterThan(10);
    expect(Math.max(...alone)).toBeLessThan(1e-9);
  });

  test('a wall thinner than the tolerance stays sound', () => {
    const blade = reshaped(sphereSurface([0, 0, 0], 1, 3), ([x, y, z]) => [x, y, 0.02 * z + 0.1 * Math.sin(4 * x)]);
    const thin = fitAtlas(blade, 0.1, 0.02);
    expect(thin.atlas.unblendedShare).toBeGreaterThan(0);
    expect(checkMesh(thin.sound.mesh).check.valid).toBe(true);
  });
});

test.each([
  [[0, 0.3, 0, 0.001, 0, 0], 'flat', [null, null]],
  [[0, 0, 0, -0.125, -0.25, -0.125], 'cylindrical', [2, null]],
  [[0, 0, 0, -0.25, 0, -0.03125], 'cylindrical', [2, 16]],
  [[0, 0, 0, 0.25, 0, 0.125], 'cap', [-2, -4]],
  [[0, 0, 0, -0.25, 0, 0.125], 'saddle', [2, -4]],
])('the height %j is %s', (height, kind, principalRadiiMm) =>
  expect(classify(height, 1, 2)).toEqual({ kind, principalRadiiMm }),
);

describe('a height field', () => {
  test('follows hills between its points', () => {
    const hills = (x, y) => 0.3 * Math.sin(3 * x) * Math.cos(2 * y);
    const { charts, mesh, largestResidualMm } = fitHeightField(scatter(hills, 2000, 0), 0.01);
    expect(charts.length).toBeLessThan(2000 / 10);
    expect(largestResidualMm).toBeLessThanOrEqual(0.01);
    const points = Array.from({ length: mesh.positionsMm.length / 3 }, (_, at) => pointAt(mesh.positionsMm, at));
    expect(Math.max(...points.map(([x, y, z]) => Math.abs(z - hills(x, y))))).toBeLessThan(0.015);
    const [a, b, c] = [...mesh.triangles.subarray(0, 3)].map((vertex) => points[vertex]);
    expect(cross(subtract(b, a), subtract(c, a))[2]).toBeGreaterThan(0);
  });

  test('of one quadric is one chart', () => {
    expect(
      fitHeightField(
        scatter((x, y) => x * y, 300, 0),
        1e-6,
      ).charts,
    ).toHaveLength(1);
  });

  test('needs an area', () => expect(() => fitHeightField(Float64Array.from(Array(30).keys()))).toThrow(/no area/));
});

describe('flattening', () => {
  /** A disc of radius 1 in rings, lifted by `place`. */
  function disc(place, rings = 8, spokes = 48) {
    const flat = [[0, 0]];
    const triangles = [];
    const vertex = (ring, spoke) => (ring === 0 ? 0 : 1 + (ring - 1) * spokes + (spoke % spokes));
    for (let ring = 1; ring <= rings; ring++) {
      for (let spoke = 0; spoke < spokes; spoke++) {
        flat.push([Math.cos, Math.sin].map((wave) => (ring / rings) * wave((2 * Math.PI * spoke) / spokes)));
        triangles.push(vertex(ring - 1, spoke), vertex(ring, spoke), vertex(ring, spoke + 1));
        if (ring > 1) triangles.push(vertex(ring - 1, spoke), vertex(ring, spoke + 1), vertex(ring - 1, spoke + 1));
      }
    }
    return {
      flat,
      mesh: { positionsMm: Float64Array.from(flat.flatMap(place)), triangles: Uint32Array.from(triangles) },
    };
  }
  const largestError = ({ flat, mesh }, expected) => {
    const { flatMm, radiusMm } = flatten(mesh, 1);
    const shareAt = (at) => Math.hypot(flatMm[2 * at], flatMm[2 * at + 1]) / radiusMm;
    return Math.max(...flat.map((point, at) => Math.abs(shareAt(at) - expected(Math.hypot(...point)))));
  };

  test('unrolls a piece of a cylinder without stretching it', () => {
    expect(
      largestError(
        disc(([x, y]) => [Math.sin(x), y, Math.cos(x)]),
        (r) => r,
      ),
    ).toBeLessThan(0.01);
  });

  test('leaves a flat ellipse as it is', () => {
    const { mesh } = disc(([x, y]) => [3 * x, y, 0]);
    const { flatMm } = flatten(mesh, 3);
    const errors = mesh.positionsMm.filter((_, at) => at % 3 < 2).map((value, at) => Math.abs(value - flatMm[at]));
    expect(Math.max(...errors)).toBeLessThan(0.02);
  });

  test('maps a hemisphere as the stereographic projection does', () => {
    const onSphere = ([x, y]) => {
      const polar = (Math.hypot(x, y) * Math.PI) / 2;
      return [...scale(normalize([x, y, 0]), Math.sin(polar)).slice(0, 2), Math.cos(polar)];
    };
    expect(largestError(disc(onSphere), (r) => Math.tan((r * Math.PI) / 4))).toBeLessThan(0.01);
  });

  test("an unfolded chart shows the scan's values at the depth asked for", () => {
    const grid = centredGrid([31, 31, 21], [1, 1, 1.5]);
    const volume = createVolume(grid, 'float32');
    volume.slices.forEach((slice, k) =>
      slice.forEach((_, at) => (slice[at] = Math.hypot((at % 31) - 15, Math.floor(at / 31) - 15, 1.5 * k - 15))),
    );
    const sphere = sphereSurface([0, 0, 0], 12);
    const [samples, triangles] = [sampleSurface(sphere), sampleTriangles(sphere)];
    const [placed] = coverMesh({ positionsMm: samples.pointsMm, triangles }, samples.normals, 0.1);
    const { values } = unfoldChart(samples, triangles, placed, volume, 2);
    const drawn = values.filter((value) => !Number.isNaN(value));
    // The rim is a polygon within the circle.
    expect(drawn.length / values.length).toBeGreaterThan((0.85 * Math.PI) / 4 / placed.chart.stretch);
    expect(drawn.every((value) => Math.abs(value - 10) < 0.15)).toBe(true);
  });
});
