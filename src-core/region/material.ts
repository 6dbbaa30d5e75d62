import { sampleLinear } from '../volume/sample';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { bandLevels, bandOf, departuresOf, NEAR_LIMIT, stepOf, type Band, type Departures } from './band';
import { cellToVoxel, steepnessAt, voxelToCell } from './cell-grid';
import { sampleEdges, type Sample } from './edge-samples';
import { borderOf, floodWithin, FREE, offsetsOf, TAKEN, type Flood } from './flood';
import { blurFor, CONTRAST_TO_NOISE, noiseNear } from './noise';
import { probesFrom, type Probe } from './probe';
import { shadedBand } from './shading';
import { clamp, quantile, ramp, spreadSample } from './statistics';
import { firstSubvolume, widerSubvolume, type Search, type Subvolume } from './subvolume';

/** All of one material that is joined to a seed, where one other material surrounds it, as with a casting or a bone. */
export interface Material {
  readonly band: Band;
  readonly subvolume: Subvolume;
  readonly flood: Flood;
  /**
   * An even flood has an edge all round, and varies no more than noise does. A mixed one is thick and varies widely, as
   * a whole body in air does. An uneven one has inserts, or parts so thin that blur dims them. A doubtful one also meets
   * other intensities in many places, which may be small pores or other tissues. A porous one meets them in most places,
   * as the soft tissue around a lung does too.
   */
  readonly purity: 'even' | 'uneven' | 'doubtful' | 'porous' | 'mixed';
}

/** With more of its boundary lying on no edge, the band follows texture or shading, and a stronger edge is tried. */
const MOST_EDGELESS = 0.35;
/** A neighbour is a third material where it is off the usual one by this share of the contrast. */
const THIRD_MATERIAL = 0.25;
/** Along the edges of whole castings and bone, a tenth at most is a third material; in soft tissue, a third at least. */
const [FEW_STRAYS, MOST_STRAYS] = [0.1, 0.25];
/** With more cells than this for each on its boundary, a flood is too thick for blur to explain its variation... */
const THICK_CELLS = 12;
/** ...and the middle three fifths of one material's intensities span less than this share of the contrast. */
const MOST_SPREAD = 0.08;
/** An even material has so little of its boundary off an edge, and this much variation beyond 1.5 times the noise. */
const EVEN = { edgeless: 0.01, variation: 0.03 };
/**
 * Blur makes small pores shallow, so that they pass for a third material. A flood is taken as porous if so little of it is
 * off an edge and it fills this share of the cells. Its pores are resolved from this quantile of their depths on.
 */
const POROUS = { edgeless: 0.035, share: 0.3, resolved: 0.85 };
/** Fewer cells are a speck of texture. */
const FEWEST_CELLS = 100;
const MOST_PROBES = 3;
const MOST_PASSES = 10;
const MOST_REFITS = 4;
/** A band has settled when its limit moves by less than this share of the contrast, or a tenth of a voxel. */
const SETTLED = 0.05;
/** A fit that loses more of the contrast has measured a fragment's borders within the region. */
const LEAST_REFIT = 0.6;
/** Steps below this share of the contrast are texture. */
const LEAST_STEP = 0.15;
const SAMPLES = 3000;

/** For each cell, how far it is from lying on an edge: 1 in even material, and 0 on a clear edge. */
type Flatness = (cell: number) => number;

/** Whether a flood, as far as it has been followed, may be what the user means. */
type Plausible = (material: Material) => boolean;

/** Undefined where the seed lies among more than two materials, or the flood is not plausible. */
export function materialAround(search: Search, seed: Vec3, plausible: Plausible): Material | undefined {
  let [contrast, tried] = [0, 0];
  for (const probe of probesFrom(search.volume, seed)) {
    const band = bandOf(probe.within, probe.edges);
    if (!band || Math.abs(band.step) < 1.5 * contrast) continue;
    contrast = Math.abs(band.step);
    const found = follow(search, seed, probe, band, plausible);
    if (found !== 'texture') return found;
    if (++tried === MOST_PROBES) break;
  }
  if (tried) return undefined;
  const blank = follow(
    search,
    seed,
    { edges: [], within: [], reachMm: 0 },
    blankBand(search.volume, seed),
    (material) => material.purity === 'even' && plausible(material),
  );
  return blank === 'texture' ? undefined : blank;
}

/** For a scan with no edge in view: whatever stands well out of the noise is not the region. */
function blankBand(volume: Volume, seed: Vec3): Band {
  const inside = sampleLinear(volume, ...seed);
  const step = CONTRAST_TO_NOISE * noiseNear(volume, seed, 0) || Math.abs(inside) / 100 || Math.abs(volume.slope);
  return { inside, step, farLimit: 0.5 };
}

/** Floods the band and fits it to the flood, in turn, while the subvolume widens around it. */
function follow(
  search: Search,
  seed: Vec3,
  probe: Probe,
  firstBand: Band,
  plausible: Plausible,
): Material | 'texture' | undefined {
  const { volume } = search;
  const sigmaMm = search.sigmaMm ?? blurFor(volume, seed, Math.abs(firstBand.step) / CONTRAST_TO_NOISE);
  const noise = noiseNear(volume, seed, sigmaMm);
  let subvolume = firstSubvolume(search, [seed], 2 * probe.reachMm, sigmaMm);
  let band = shadedBand(subvolume, probe.within, probe.edges, noise) ?? firstBand;
  let shadedOver = 0;
  let flood: Flood | undefined;
  let spare: Float32Array | undefined;
  for (let pass = 1, refits = 0; ; pass++) {
    const departures = departuresOf(band, subvolume.values, subvolume, spare);
    if (band.shading) spare = departures.values;
    const start = [voxelToCell(subvolume, seed)];
    const window = { ...departures, low: -band.farLimit, high: NEAR_LIMIT };
    flood = floodWithin(subvolume, start, departures.values, subvolume.free, window, flood);
    const nearSeed = flood.cells.subarray(0, Math.max((probe.reachMm / subvolume.cellMm) ** 3, 2 * FEWEST_CELLS));
    const flatness = flatnessIn(subvolume, band, nearSeed);
    const within = flatSamples(subvolume, flood, flatness);
    const steps = sampleEdges(subvolume, flood, 0);
    const leastStep = LEAST_STEP * Math.abs(band.step);
    const edges = steps.filter((edge) => Math.abs(stepOf(edge)) > leastStep);
    const outgrown = Math.abs(flood.cells.length - shadedOver) > SETTLED * flood.cells.length;
    const shaded = pass < MOST_PASSES && outgrown ? shadedBand(subvolume, within, edges, noise) : undefined;
    // Shading that is not yet followed to the flood's ends would pass for a third material.
    if (shaded && holds(shaded, subvolume, seed)) {
      [band, shadedOver] = [shaded, flood.cells.length];
      continue;
    }
    const refittable = refits < MOST_REFITS && edges.length >= 10 && !(band.shading && !outgrown);
    const fitted = refittable ? bandOf(within, edges) : undefined;
    const refit = fitted && Math.abs(fitted.step) > LEAST_REFIT * Math.abs(firstBand.step);
    if (pass < MOST_PASSES && refit && holds(fitted, subvolume, seed) && differ(band, fitted)) {
      [band, shadedOver] = [fitted, 0];
      refits++;
      continue;
    }
    const rim = borderOf(subvolume, flood);
    const edgeless = edgelessShare(subvolume, flood, spreadSample(rim, SAMPLES), flatness);
    const neighbours = band.shading ? sampleEdges({ ...subvolume, values: departures.values }, flood, 0) : steps;
    const strays = neighbours.filter(
      ({ outer }) => Math.abs(departures.gain * (outer - departures.zero) - 1) > THIRD_MATERIAL,
    );
    if (flood.cells.length < FEWEST_CELLS || edgeless > MOST_EDGELESS) return 'texture';
    const isPorous = edgeless < POROUS.edgeless && flood.cells.length > POROUS.share * subvolume.values.length;
    const strayShare = strays.length / neighbours.length;
    if (isPorous && strayShare > MOST_STRAYS && !band.shading && pass < MOST_PASSES) {
      const depth = quantile(steps.map(({ outer }) => (outer - band.inside) / band.step), POROUS.resolved); // prettier-ignore
      if (depth > 1 + THIRD_MATERIAL) {
        [band, refits] = [{ ...band, step: depth * band.step }, MOST_REFITS];
        continue;
      }
    }
    if (!isPorous && strayShare > MOST_STRAYS) return undefined;
    const deep = deepDepartures(subvolume, flood, departures);
    const noiseShare = (1.5 * noise) / Math.abs(band.step);
    const even = edgeless < EVEN.edgeless && deviationOf(deep) < Math.hypot(noiseShare, EVEN.variation);
    const spread = quantile(deep, 0.8) - quantile(deep, 0.2);
    const mixed = flood.cells.length > THICK_CELLS * rim.length && spread > Math.hypot(2 * noiseShare, MOST_SPREAD);
    const wider = pass < MOST_PASSES ? widerSubvolume(search, subvolume, flood) : undefined;
    const doubtful = !wider && strayShare > FEW_STRAYS;
    if (mixed && strayShare > MOST_STRAYS) return undefined;
    const purity =
      strayShare > MOST_STRAYS ? 'porous' : even ? 'even' : mixed ? 'mixed' : doubtful ? 'doubtful' : 'uneven';
    const material: Material = { band, subvolume, flood, purity };
    if (!plausible(material)) return undefined;
    if (!wider) return material;
    subvolume = wider;
  }
}

/** A cell is flat up to a little above the steepness of the region's own noise, and not at all well below a sharp edge's. */
function flatnessIn(subvolume: Subvolume, band: Band, nearSeed: Int32Array): Flatness {
  // The scanner, the cell and the central difference blur by about 0.7 cells squared together.
  const edge = Math.abs(band.step) / Math.sqrt(2 * Math.PI * (0.7 + (subvolume.sigmaMm / subvolume.cellMm) ** 2));
  const even = quantile(
    spreadSample(nearSeed, 2000).map((cell) => steepnessAt(subvolume, cell)),
    0.3,
  );
  const [flat, steep] = [clamp(1.5 * even, 0.04 * edge, 0.25 * edge), clamp(8 * even, 0.35 * edge, 0.65 * edge)];
  return (cell) => ramp(steepnessAt(subvolume, cell), steep, flat) ** 2;
}

function flatSamples(subvolume: Subvolume, flood: Flood, flatness: Flatness): Sample[] {
  return spreadSample(flood.cells, 4000)
    .filter((cell) => flatness(cell) > 0.3)
    .map((cell) => ({ voxel: cellToVoxel(subvolume, cell), value: subvolume.values[cell] }));
}

/** The share of a flood's boundary that has no edge on it. */
function edgelessShare(subvolume: Subvolume, { state }: Flood, rim: readonly number[], flatness: Flatness): number {
  const offsets = offsetsOf(subvolume);
  let sum = 0;
  for (const cell of rim) {
    let least = 1;
    for (let face = 0; face < 6 && least > 0; face++) {
      const next = cell + offsets[face];
      least = Math.min(least, flatness(state[next] === FREE ? next : cell));
    }
    sum += least;
  }
  return sum / (rim.length || 1);
}

/** Some departures from two or more cells within a flood, where partial volume does not dim them. */
function deepDepartures(subvolume: Subvolume, { cells, state }: Flood, { values, zero, gain }: Departures): number[] {
  const offsets = offsetsOf(subvolume);
  return spreadSample(cells, SAMPLES)
    .filter((cell) => offsets.every((offset) => state[cell + offset] === TAKEN && state[cell + 2 * offset] !== FREE))
    .map((cell) => gain * (values[cell] - zero));
}

function deviationOf(values: readonly number[]): number {
  const mean = (power: number) => values.reduce((sum, value) => sum + value ** power, 0) / (values.length || 1);
  return Math.sqrt(Math.max(mean(2) - mean(1) ** 2, 0));
}

function holds(band: Band, subvolume: Subvolume, seed: Vec3): boolean {
  const value = Float32Array.of(subvolume.values[voxelToCell(subvolume, seed)]);
  return bandLevels(band, value, { origin: seed, step: subvolume.step, size: [1, 1, 1] })[0] > 0.2;
}

/** A far limit that was set from a fragment would hollow out a hot spot, so a wider one differs too. */
function differ(a: Band, b: Band): boolean {
  const moved = Math.abs(b.inside + b.step / 2 - (a.inside + a.step / 2));
  return moved > SETTLED * Math.abs(a.step) || !!a.shading || b.farLimit > a.farLimit + 4 * SETTLED;
}
