// Scenes that start from a real scan, which is bent, recoloured and given generated parts.
import { perAxis, trilinear } from '../../../src-core/region/cell-grid';
import { clamp } from '../../../src-core/region/statistics';
import { add, cross, normalize, scale, type Vec3 } from '../../../src-core/volume/vec3';
import type { Draws } from '../draws';
import { SCENE_SIDE } from './label-canvas';
import { attenuation, resonance, type Palette } from './palettes';
import { FILLER, Scene } from './scene';
import { addBranches, addChamber, addOrgan, addTumour } from './soft-tissue';
import type { Member, Specimen } from './specimen';
import { addVessel } from './vessels';

/** Air, lung, fat, muscle, marrow and cortex in CT, and evenly spread intensities in other scans. */
const KNOTS = { ct: [-10, -6, -1, 0.4, 2, 7], other: [0, 0.5, 1.2, 2, 3, 5] };
const [LOWEST, TABLE_STEPS] = [-10, 100];

/** A table of new intensities for the old, in TABLE_STEPS to the unit. It is linear between the knots. */
function colouring({ isCt }: Specimen, palette: Palette, keeps: boolean): Float32Array {
  const knots = isCt ? KNOTS.ct : KNOTS.other;
  const inTurn = [
    palette.air,
    palette.air + 0.2,
    palette.filler,
    palette.packing(),
    palette.marrow(),
    palette.cortex(),
  ];
  const colours = isCt ? inTurn : [palette.air, ...knots.slice(1).map(() => palette.organ())];
  return new Float32Array(40 * TABLE_STEPS).map((_, at) => {
    const value = LOWEST + at / TABLE_STEPS;
    if (keeps) return value;
    const from = clamp(knots.findLastIndex((knot) => knot <= value), 0, knots.length - 2); // prettier-ignore
    return colours[from] + clamp((value - knots[from]) / (knots[from + 1] - knots[from]), 0, 1) * (colours[from + 1] - colours[from]); // prettier-ignore
  });
}

/** Along each axis of the specimen, a voxel of the scene lies at the sum of one entry from each of three tables. */
function placement({ size, sidesMm, cellMm }: Specimen, { voxels, radiusMm }: Member, draws: Draws) {
  const sideMm = clamp(radiusMm / draws.logUniform(9, 28), 0.6 * cellMm, 2.2 * cellMm);
  const isSlab = size[2] * sidesMm[2] < (SCENE_SIDE / 2) * sideMm;
  const up = normalize(add([0, 0, 1], scale(draws.direction(), isSlab ? 0 : draws.uniform(0, 0.5))));
  const across = normalize(cross(up, draws.direction()));
  const steps = [across, cross(up, across), up].map((way) => scale(way, sideMm * Math.exp(draws.normal(0.13))));
  const voxel = draws.oneOf(voxels);
  const tables = [0, 1, 2].map((axis) => {
    const play = Math.max(size[axis] / 2 - (0.4 * SCENE_SIDE * sideMm) / sidesMm[axis], 0);
    const centre = clamp(voxel[axis], size[axis] / 2 - play, size[axis] / 2 + play);
    return steps.map((step) => {
      const waves = [0, 1].map(() => [draws.logUniform(6, 30), draws.uniform(0, 7), draws.normal(0.09)]);
      const bend = (at: number) => waves.reduce((sum, [length, phase, slope]) => sum + slope * length * Math.sin(at / length + phase), 0); // prettier-ignore
      const bentMm = isSlab && axis === 2 ? 0 : sideMm;
      return new Float32Array(SCENE_SIDE).map(
        (_, at) => centre / 3 + (step[axis] * (at - SCENE_SIDE / 2) + bentMm * bend(at)) / sidesMm[axis],
      );
    });
  });
  return { tables, depth: clamp((size[2] * sidesMm[2]) / sideMm, 24, SCENE_SIDE) };
}

/** An index beyond either end is mirrored. */
function mirror(index: number, last: number): number {
  const folded = index >= 0 && index <= last ? index : last - Math.abs((Math.abs(index) % (2 * last)) - last);
  return folded < last - 1e-3 ? folded : last - 1e-3;
}

/** The specimen's recoloured values on the scene's voxels, and for each the label that weighs most around it. */
function resampled({ size, values, labels }: Specimen, [xs, ys, zs]: Float32Array[][], colours: Float32Array) {
  const shown = { values: new Float32Array(SCENE_SIDE ** 3), labels: new Uint8Array(SCENE_SIDE ** 3) };
  const [row, layer] = [size[0], size[0] * size[1]];
  const corners = Int32Array.of(0, 1, row, row + 1, layer, layer + 1, layer + row, layer + row + 1);
  const votes = new Float32Array(256);
  for (let z = 0, at = 0; z < SCENE_SIDE; z++) {
    for (let y = 0; y < SCENE_SIDE; y++) {
      const [i0, j0, k0] = [xs, ys, zs].map((tables) => tables[1][y] + tables[2][z]);
      for (let x = 0; x < SCENE_SIDE; x++, at++) {
        const i = mirror(i0 + xs[0][x], size[0] - 1), j = mirror(j0 + ys[0][x], size[1] - 1), k = mirror(k0 + zs[0][x], size[2] - 1); // prettier-ignore
        const near = (i | 0) + row * (j | 0) + layer * (k | 0), u = i - (i | 0), v = j - (j | 0), w = k - (k | 0); // prettier-ignore
        const entry = (trilinear(values, near, row, layer, u, v, w) - LOWEST) * TABLE_STEPS;
        shown.values[at] = colours[entry < colours.length ? entry | 0 : colours.length - 1];
        let best = labels[near], alike = 1; // prettier-ignore
        while (alike < 8 && labels[near + corners[alike]] === best) alike++;
        for (let corner = 0; alike < 8 && corner < 8; corner++) {
          const label = labels[near + corners[corner]];
          votes[label] += (corner & 1 ? u : 1 - u) * (corner & 2 ? v : 1 - v) * (corner & 4 ? w : 1 - w);
          if (votes[label] > votes[best]) best = label;
        }
        for (let corner = 0; alike < 8 && corner < 8; corner++) votes[labels[near + corners[corner]]] = 0;
        shown.labels[at] = best;
      }
    }
  }
  return shown;
}

/** Each label's number of voxels, mean value and some voxel. */
function surveyOf({ values, labels }: ReturnType<typeof resampled>, draws: Draws) {
  const [counts, means, places] = [new Int32Array(256), new Float64Array(256), new Int32Array(256)];
  for (let at = 0; at < labels.length; at += 11) {
    const label = labels[at];
    means[label] += (values[at] - means[label]) / ++counts[label];
    if (label && draws.chance(1 / counts[label])) places[label] = at;
  }
  const placeOf = (label: number): Vec3 =>
    perAxis((axis) => Math.floor(places[label] / SCENE_SIDE ** axis) % SCENE_SIDE);
  return { counts: counts.map((count) => 11 * count), means, placeOf };
}

export function graftedScene(specimen: Specimen, draws: Draws): Scene {
  const keeps = draws.chance(specimen.isCt ? 0.55 : 0.75);
  const own = (specimen.isCt && keeps ? attenuation : resonance)(draws);
  const palette = { ...own, blur: draws.uniform(0.35, 0.7), noise: own.noise * draws.unit() };
  const focus = draws.oneOf(specimen.members, ({ radiusMm }) => radiusMm ** 1.5);
  const { tables, depth } = placement(specimen, focus, draws);
  const shown = resampled(specimen, tables, colouring(specimen, palette, keeps));
  const { counts, means, placeOf } = surveyOf(shown, draws);

  const scene = new Scene(draws, palette, true, draws.uniform(0.6, 1), { values: shown.values, depth });
  const tissueOf = new Uint8Array(256).fill(FILLER);
  scene.tissues[FILLER] = { intensity: 0, texture: 0, grain: 1 };
  // Contrast agents and other sequences set the members off from each other in ways that one scan does not show.
  const changing = keeps ? draws.uniform(-0.2, 0.7) : draws.uniform(0.3, 0.9);
  const hosts = specimen.members.flatMap(({ label, isDense }) => {
    if (counts[label] < 100) return [];
    const changed = !isDense && draws.chance(changing);
    const intensity = changed ? (draws.chance(0.2) ? palette.vessel() : palette.organ()) : means[label];
    tissueOf[label] = scene.tissue(intensity, changed ? draws.uniform(0, 0.8) : 0);
    scene.tissues[tissueOf[label]] = { ...scene.tissues[tissueOf[label]], grain: 1 };
    const radius = Math.cbrt((3 * counts[label]) / (4 * Math.PI));
    const structure = { labels: [tissueOf[label]], weight: (isDense ? 0.3 : 1) * (radius / 12), isScattered: true };
    scene.structures.push(structure);
    return [{ label, isDense, radius, intensity, labels: structure.labels }];
  });
  for (let at = 0; at < shown.labels.length; at++) {
    const label = shown.labels[at];
    scene.labels[at] = tissueOf[label];
    if (tissueOf[label] !== FILLER) shown.values[at] -= means[label];
  }
  const skeleton = hosts.filter(({ isDense }) => isDense).flatMap(({ labels }) => labels);
  if (skeleton.length > 3) scene.offer(2, ...skeleton);
  for (const { label, isDense, radius, intensity, labels } of hosts) {
    if (isDense || radius < 14) continue;
    if (draws.chance(0.25)) addBranches(scene, placeOf(label), radius, intensity, labels);
    if (draws.chance(0.4))
      labels.push(...addTumour(scene, placeOf(label), radius * draws.uniform(0.2, 0.6), intensity, labels));
  }
  const room = specimen.members.length < 5 ? 2 : 1;
  for (const addPart of [addTumour, addTumour, addOrgan, addChamber, addVessel])
    if (draws.chance(0.25 * room)) addPart(scene);
  return scene;
}
