import { describe, expect, test } from 'vitest';
import { deCasteljauPatch, normalAt } from '../../../src-core/bezier/patch';
import { cubes } from '../../../src-core/mesh/cube';
import { oppositeHalfEdges } from '../../../src-core/mesh/half-edges';
import { addSmoothness, MIDDLES, relax, totalForce } from '../../../src-core/models/gbbs/forces';
import { GbbsMesh } from '../../../src-core/models/gbbs/gbbs-mesh';
import { barycentric, domainCorner, labelLists, positionOf } from '../../../src-core/models/gbbs/s-patch';
import { boundaryPanels, controlToNet } from '../../../src-core/models/gbbs/sabin-net';
import { untangleGbbs } from '../../../src-core/models/gbbs/untangle';
import { kiteToDomain, weightsAt } from '../../../src-core/models/gbbs/weights';
import { tessellateChecked } from '../../../src-core/surface/checked-tessellation';
import { patchOf, surfaceToQuads } from '../../../src-core/surface/layout';
import { seededRandom } from '../../../src-core/volume/random';
import { add, cross, distance, length, normalize, pointAt, scale, subtract } from '../../../src-core/volume/vec3';
import { sphereSurface } from '../../support/surfaces';

const VALENCES = [3, 4, 5, 6, 7, 8];
const expectClose = (values, expected, digits) =>
  expected.forEach((value, at) => expect(values[at]).toBeCloseTo(value, digits));
const meshOf = ({ corners, positionsMm }) => new GbbsMesh(corners, positionsMm.length / 3);

/** A trapezohedron: two poles of valence n around a zigzag of valence 3, displaced at random. */
function spindle(n, jitter) {
  const random = seededRandom(n);
  const zigzag = Array.from({ length: 2 * n }, (_, at) => [
    Math.cos((Math.PI * at) / n),
    Math.sin((Math.PI * at) / n),
    at % 2 ? -0.2 : 0.2,
  ]);
  const rim = (at) => 2 + (at % (2 * n));
  const quads = zigzag.map((_, at) =>
    at % 2 ? [1, rim(at + 2), rim(at + 1), rim(at)] : [0, rim(at), rim(at + 1), rim(at + 2)],
  );
  const positions = [[0, 0, 1], [0, 0, -1], ...zigzag].flat().map((value) => value + jitter * (random() - 0.5));
  return { positionsMm: Float64Array.from(positions), corners: Uint32Array.from(quads.flat()) };
}

/** The exact S-patch of a kite. */
function kitePoint(mesh, positions, kite, s, t) {
  const vertex = mesh.corners[mesh.cornerOfKite[kite]];
  const controls = [...mesh.controlVector(vertex)];
  const valence = (controls.length - 1) / 2;
  const weights = weightsAt(valence, kiteToDomain(valence, kite - mesh.firstKite[vertex], s, t));
  return controls.map((control, at) => scale(pointAt(positions, control), weights[at])).reduce(add);
}

function kiteNormal(mesh, positions, kite, s, t) {
  const slope = (ds, dt) =>
    subtract(kitePoint(mesh, positions, kite, s + ds, t + dt), kitePoint(mesh, positions, kite, s - ds, t - dt));
  return normalize(cross(slope(1e-5, 0), slope(0, 1e-5)));
}

describe('weights', () => {
  test.each([
    [3, [0, 0], [0.521605, ...Array(3).fill(0.133745), ...Array(3).fill(0.02572)]],
    [4, [0, 0], [0.5625, ...Array(4).fill(0.09375), ...Array(4).fill(0.015625)]],
    [5, [0, 0], [0.566613, ...Array(5).fill(0.076593), ...Array(5).fill(0.010084)]],
    [6, [0, 0], [0.604424, ...Array(6).fill(0.058985), ...Array(6).fill(0.006944)]],
    [3, [0.3, 0.2], [0.456173, 0.270082, 0.05456, 0.118789, 0.067993, 0.029082, 0.003321]],
    [5, [0.3, 0.2], [0.534153, 0.174646, 0.0841, 0.025093, 0.026406, 0.091076, 0.028038, 0.025887, 0.004174, 0.001763, 0.004665]],
    [6, [0.3, 0.2], [0.569401, 0.143082, 0.087471, 0.028332, 0.015578, 0.025047, 0.077186, 0.019483, 0.021952, 0.005224, 0.001532, 0.001419, 0.004293]],
  ])('valence %d at %j has the values of an independent prototype', (n, point, expected) => {
    expectClose(weightsAt(n, point), expected, 5.9);
  }); // prettier-ignore

  test.each([[3, 0], [4, 0], [5, -0.0118], [6, -0.15], [7, -0.2549], [8, -0.4328]])(
    'the least entry of the net matrix of valence %d is %d',
    (n, least) => expect(Math.min(...controlToNet(n))).toBeCloseTo(least, 4),
  ); // prettier-ignore

  test.each([...VALENCES, 10])('at valence %d they are a convex combination', (n) => {
    const random = seededRandom(n);
    for (let trial = 0; trial < 8; trial++) {
      const weights = weightsAt(n, kiteToDomain(n, trial, random(), random()));
      expect(weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 13);
      expect(Math.min(...weights)).toBeGreaterThan(-1e-14);
    }
  });

  test.each(VALENCES)('at valence %d the panels of neighbouring sides agree where they overlap', (n) => {
    const panels = boundaryPanels(n);
    const last = new Map(panels);
    expect(last.size).toBeLessThan(panels.length);
    for (const [position, weights] of panels) expectClose(weights, [...last.get(position)], 13);
    const interior = { 3: 0, 4: 12, 8: 576 }[n];
    if (interior !== undefined) expect(labelLists(n, 5).length - last.size).toBe(interior);
  });

  test('the middle of a side weighs its edge 3/8 an end and the four beside it 1/16', () => {
    const expected = [6, 6, 1, 0, 0, 1, 1, 1, 0, 0, 0].map((sixteenths) => sixteenths / 16);
    expectClose(weightsAt(5, kiteToDomain(5, 0, 0, 1)), expected, 13);
  });

  test('valence 4 is the uniform biquadratic B-spline', () => {
    const basis = (t) => [(1 - t) ** 2 / 2, 0.5 + t - t * t, (t * t) / 2];
    const [d0, d1, d2, d3, w0, w1, w2, w3] = [5, 6, 7, 8, 1, 2, 3, 4];
    const rows = [[d0, w0, d1], [w3, 0, w1], [d3, w2, d2]]; // prettier-ignore
    const [p0, p1, p3] = [0, 1, 3].map((corner) => domainCorner(4, corner));
    for (const [s, t] of [[0, 0], [0.3, 0.8], [1, 0.4], [0.65, 0.1]]) {
      const weights = weightsAt(4, p0.map((origin, axis) => origin + s * (p1[axis] - origin) + t * (p3[axis] - origin)));
      rows.forEach((row, j) => row.forEach((control, i) => expect(weights[control]).toBeCloseTo(basis(s)[i] * basis(t)[j], 14)));
    } // prettier-ignore
  });

  test('depth reduction equals the sum over multinomials', () => {
    const [n, point] = [5, [0.1, -0.4]];
    const [lambda, net] = [barycentric(n, point), controlToNet(n)];
    const term = (labels) => {
      const repeats = labels.map((label, at) => labels.slice(0, at + 1).filter((other) => other === label).length);
      return labels.reduce((product, label, at) => (product * lambda[label]) / repeats[at], 120);
    };
    const sum = (control) =>
      labelLists(n, 5).reduce((total, labels) => total + term(labels) * net[11 * positionOf(labels) + control], 0);
    expectClose(weightsAt(n, point), [...Array(11).keys()].map(sum), 13);
  });
});

describe('surface', () => {
  test("a cube's patches have their centres at 17/27 of its corners", () => {
    const cube = cubes([[0, 0, 0]], 1);
    expectClose(pointAt(meshOf(cube).surfaceOf(cube.positionsMm).pointsMm, 7), [0.62963, 0.62963, 0.62963], 6);
  });

  test.each(VALENCES)('is closed and has one tangent plane across every seam, with valence %d', (n) => {
    const { positionsMm, corners } = spindle(n, 0.2);
    const mesh = meshOf({ positionsMm, corners });
    const kiteAt = (corner) => mesh.cornerOfKite.indexOf(corner);
    expect(oppositeHalfEdges(corners, mesh.vertexCount)).not.toContain(-1);
    for (let corner = 0; corner < corners.length; corner++) {
      // The kites at the two ends of an edge meet in its face: (1, t) of the first is (t, 1) of the second.
      const [first, second] = [kiteAt(corner), kiteAt((corner & ~3) | ((corner + 1) & 3))];
      for (const t of [0, 0.37, 0.9]) {
        expect(
          distance(kitePoint(mesh, positionsMm, first, 1, t), kitePoint(mesh, positionsMm, second, t, 1)),
        ).toBeLessThan(1e-14);
        // Central differences at a step of 1e-5 are good to about 1e-9.
        expect(
          distance(kiteNormal(mesh, positionsMm, first, 1, t), kiteNormal(mesh, positionsMm, second, t, 1)),
        ).toBeLessThan(1e-7);
      }
    }
  });

  test.each(VALENCES)('its bicubics follow the S-patches, with valence %d', (n) => {
    const { positionsMm, corners } = spindle(n, 0.1);
    const mesh = meshOf({ positionsMm, corners });
    const surface = mesh.surfaceOf(positionsMm);
    expect(tessellateChecked(surface, 0.01).check).toMatchObject({ valid: true, shells: 1, genus: 0 });
    for (let kite = 0; kite < corners.length; kite++) {
      const patch = patchOf(surface, kite);
      expect(
        distance(deCasteljauPatch(patch, 1 / 3, 2 / 3), kitePoint(mesh, positionsMm, kite, 1 / 3, 2 / 3)),
      ).toBeLessThan(1e-13);
      // Faces here are about 1 across, and bend through a right angle each.
      expect(
        distance(deCasteljauPatch(patch, 0.85, 0.85), kitePoint(mesh, positionsMm, kite, 0.85, 0.85)),
      ).toBeLessThan(2e-3);
      expect(distance(normalAt(patch, 0.5, 0.5), kiteNormal(mesh, positionsMm, kite, 0.5, 0.5))).toBeLessThan(0.02);
    }
  });

  test('two sheets that have passed through each other are parted', () => {
    const slab = surfaceToQuads(sphereSurface([0, 0, 0], 8));
    const start = slab.positionsMm.map((value, at) => (at % 3 === 2 ? value / 8 : value));
    const top = start.findIndex((value, at) => at % 3 === 2 && value > 0.999);
    const dented = start.with(top, -4);
    const mesh = meshOf(slab);
    expect(tessellateChecked(mesh.surfaceOf(dented), 0.02).check.crossings).toBeGreaterThan(0);
    expect(tessellateChecked(untangleGbbs(mesh, dented, start, 1).sound.surface, 0.02).check.valid).toBe(true);
  });
});

describe('forces', () => {
  const MU = 0.1;
  const RADIUS = 1.5;
  const toSphere = (samples) => {
    for (let at = 0; at < samples.length / 3; at++) {
      const point = pointAt(samples, at);
      samples.set(scale(normalize(point), RADIUS - length(point)), 3 * at);
    }
  };

  /** μ ½ |L Q|² + Σ ω ½ (|x| - 1.5)², written out afresh. */
  function energy(mesh, positions) {
    const samples = mesh.evaluate(MIDDLES, positions, new Float64Array(3 * mesh.corners.length));
    let sum = 0;
    for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
      const n = mesh.firstKite[vertex + 1] - mesh.firstKite[vertex];
      const centroid = scale(
        [...mesh.controlVector(vertex).subarray(1, n + 1)].map((at) => pointAt(positions, at)).reduce(add),
        1 / n,
      );
      sum += (MU / 2) * distance(centroid, pointAt(positions, vertex)) ** 2;
      for (let kite = 0; kite < n; kite++)
        sum += (length(pointAt(samples, mesh.firstKite[vertex] + kite)) - RADIUS) ** 2 / (2 * n);
    }
    return sum;
  }

  test('are minus the gradient of the energy', () => {
    const { positionsMm, corners } = spindle(6, 0.3);
    const mesh = meshOf({ positionsMm, corners });
    const slope = (value, at) =>
      (energy(mesh, positionsMm.with(at, value - 1e-5)) - energy(mesh, positionsMm.with(at, value + 1e-5))) / 2e-5;
    expectClose(totalForce(mesh, positionsMm, MU, toSphere), [...positionsMm.map(slope)], 8);
  });

  test('smoothness moves no body as a whole', () => {
    const shape = spindle(7, 0.3);
    const sums = new Float64Array(shape.positionsMm.length);
    addSmoothness(meshOf(shape), shape.positionsMm, 1, sums);
    expect(Math.max(...sums)).toBeGreaterThan(0.1);
    expect(length(Array.from({ length: sums.length / 3 }, (_, at) => pointAt(sums, at)).reduce(add))).toBeLessThan(
      1e-14,
    );
  });

  test('take a rough ball to the sphere of the potential, lowering the energy at every step', () => {
    const ball = surfaceToQuads(sphereSurface([0, 0, 0], 1, 3));
    const [mesh, random] = [meshOf(ball), seededRandom(3)];
    let positions = ball.positionsMm.map((value) => value + 0.1 * (random() - 0.5));
    for (let step = 0; step < 40; step++) {
      const next = relax(mesh, positions, MU, toSphere, 1);
      expect(energy(mesh, next)).toBeLessThan(energy(mesh, positions));
      positions = next;
    }
    const samples = mesh.evaluate(MIDDLES, positions, new Float64Array(3 * mesh.corners.length));
    for (let at = 0; at < samples.length / 3; at++)
      expect(Math.abs(length(pointAt(samples, at)) - RADIUS)).toBeLessThan(0.01);
  });
});
