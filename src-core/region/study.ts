import { sampleLinear } from '../volume/sample';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { bandLevels, bandOf, departuresOf, NEAR_LIMIT, type Band } from './band';
import type { Relief } from './basins';
import { chooseBody, edgelessShare } from './body';
import { sampleEdges } from './edge-samples';
import { floodFrom, type Flood } from './flood';
import { blurFor, noiseNear } from './noise';
import { probesFrom, type Probe } from './probe';
import { shadedBand } from './shading';
import { firstSubvolume, widerSubvolume, type Search, type Subvolume } from './subvolume';
import { clamp, quantile, ramp, spreadSample } from './statistics';
import { cellToVoxel, steepnessOf, voxelToCell } from './cell-grid';

/** What the neighbourhood of one seed has shown. */
export interface Study {
  readonly band: Band;
  readonly subvolume: Subvolume;
  /** The band's cells that are joined to the seed, and those of them that are taken for the region. */
  readonly flood: Flood;
  readonly body: Flood;
  readonly edgelessShare: number;
}

/** The scan is blurred until the contrast is so many times the noise, which puts the band's limit 6 sigma away. */
const CONTRAST_TO_NOISE = 12;
/** With more of its boundary lying on no edge, the band follows texture or shading, and a stronger edge is tried. */
const MOST_EDGELESS = 0.35;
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

/** Finds the region around a seed with no word of its intensities. */
export function studyRegion(search: Search, seed: Vec3): Study {
  const studies: Study[] = [];
  const fault = (study: Study) => (study.body.cells.length < FEWEST_CELLS ? 1 : study.edgelessShare);
  let contrast = 0;
  for (const probe of probesFrom(search.volume, seed)) {
    const band = bandOf(probe.within, probe.edges);
    if (!band || Math.abs(band.step) < 1.5 * contrast) continue;
    contrast = Math.abs(band.step);
    studies.push(follow(search, seed, probe, band));
    if (fault(studies[studies.length - 1]) < MOST_EDGELESS || studies.length === MOST_PROBES) break;
  }
  if (studies.length) return studies.reduce((best, study) => (fault(study) < fault(best) ? study : best));
  return follow(search, seed, { edges: [], within: [], reachMm: 0 }, evenBand(search.volume, seed));
}

/** For a scan with no edge in view: whatever stands well out of the noise is not the region. */
function evenBand(volume: Volume, seed: Vec3): Band {
  const inside = sampleLinear(volume, ...seed);
  const step = CONTRAST_TO_NOISE * noiseNear(volume, seed, 0) || Math.abs(inside) / 100 || Math.abs(volume.slope);
  return { inside, step, farLimit: 0.5 };
}

/** Floods, picks the body, and fits the band to that body, in turn, while the subvolume widens around it. */
function follow(search: Search, seed: Vec3, probe: Probe, firstBand: Band): Study {
  const { volume } = search;
  const sigmaMm = search.sigmaMm ?? blurFor(volume, seed, Math.abs(firstBand.step) / CONTRAST_TO_NOISE);
  const noise = noiseNear(volume, seed, sigmaMm);
  let subvolume = firstSubvolume(search, [seed], 2 * probe.reachMm, sigmaMm);
  let steepness = steepnessOf(subvolume);
  let band = shadedBand(subvolume, probe.within, probe.edges, noise) ?? firstBand;
  let shadedOver = 0;
  for (let pass = 1, refits = 0; ; pass++) {
    const departures = departuresOf(band, subvolume.values, subvolume);
    const flood = floodFrom(
      subvolume,
      [voxelToCell(subvolume, seed)],
      departures,
      subvolume.free,
      -band.farLimit,
      NEAR_LIMIT,
    );
    const nearSeed = flood.cells.subarray(0, Math.max((probe.reachMm / subvolume.cellMm) ** 3, 2 * FEWEST_CELLS));
    const here = subvolume;
    const likely = spreadSample(probe.within, 1000).map(({ voxel }) => voxelToCell(here, voxel));
    const relief = { steepness, departures, likely, openness: opennessIn(subvolume, band, steepness, nearSeed) };
    const outgrown = ({ cells }: Flood) => Math.abs(cells.length - shadedOver) > SETTLED * cells.length;
    // Shading that is not yet followed to the flood's ends would pass for a second tissue.
    if (pass < MOST_PASSES && outgrown(flood)) {
      const { within, edges } = samplesOf(subvolume, flood, band, relief);
      const shaded = shadedBand(subvolume, within, edges, noise);
      if (shaded && holds(shaded, subvolume, seed)) {
        [band, shadedOver] = [shaded, flood.cells.length];
        continue;
      }
    }
    const body = chooseBody(subvolume, flood, relief, noise / Math.abs(band.step));
    const wider = pass < MOST_PASSES ? widerSubvolume(search, subvolume, body) : undefined;
    const followed = band.shading && !outgrown(body);
    const fitted = refits < MOST_REFITS && !followed ? fitBand(subvolume, body, band, relief, noise) : undefined;
    const plausible = fitted && Math.abs(fitted.step) > LEAST_REFIT * Math.abs(firstBand.step);
    // A far limit that was set from a fragment would hollow out a hot spot. Among neighbours it is left narrow.
    const cramped = plausible && body === flood && fitted.farLimit > band.farLimit + 4 * SETTLED;
    const refit = plausible && holds(fitted, subvolume, seed) && (cramped || differ(band, fitted));
    if (pass === MOST_PASSES || !(wider || refit)) {
      return { band, subvolume, flood, body, edgelessShare: edgelessShare(subvolume, body, flood, relief) };
    }
    if (refit) [band, shadedOver] = [fitted, fitted.shading ? body.cells.length : 0];
    if (refit) refits++;
    if (wider) [subvolume, steepness] = [wider, steepnessOf(wider)];
  }
}

/** A place is open up to a little above the steepness of the region's own noise, and shut well below a sharp edge's. */
function opennessIn(
  subvolume: Subvolume,
  band: Band,
  steepness: Float32Array,
  nearSeed: Int32Array,
): Relief['openness'] {
  // The scanner, the cell and the central difference blur by about 0.7 cells squared together.
  const edge = Math.abs(band.step) / Math.sqrt(2 * Math.PI * (0.7 + (subvolume.sigmaMm / subvolume.cellMm) ** 2));
  const even = quantile(
    spreadSample(nearSeed, 2000).map((cell) => steepness[cell]),
    0.3,
  );
  const [open, shut] = [clamp(1.5 * even, 0.04 * edge, 0.25 * edge), clamp(8 * even, 0.35 * edge, 0.65 * edge)];
  return (steep) => {
    const share = ramp(steep, shut, open);
    return share * share;
  };
}

/** A region's even cells, and the edges around it. */
function samplesOf(subvolume: Subvolume, region: Flood, { step }: Band, { steepness, openness }: Relief) {
  const within = spreadSample(region.cells, 4000)
    .filter((cell) => openness(steepness[cell]) > 0.3)
    .map((cell) => ({ voxel: cellToVoxel(subvolume, cell), value: subvolume.values[cell] }));
  return { within, edges: sampleEdges(subvolume, region, LEAST_STEP * Math.abs(step)) };
}

function fitBand(subvolume: Subvolume, body: Flood, band: Band, relief: Relief, noise: number): Band | undefined {
  const { within, edges } = samplesOf(subvolume, body, band, relief);
  return edges.length < 10 ? undefined : (shadedBand(subvolume, within, edges, noise) ?? bandOf(within, edges));
}

function holds(band: Band, subvolume: Subvolume, seed: Vec3): boolean {
  const value = Float32Array.of(subvolume.values[voxelToCell(subvolume, seed)]);
  return bandLevels(band, value, { origin: seed, step: subvolume.step, size: [1, 1, 1] })[0] > 0.2;
}

function differ(a: Band, b: Band): boolean {
  const moved = Math.abs(b.inside + b.step / 2 - (a.inside + a.step / 2));
  return moved > SETTLED * Math.abs(a.step) || !!(a.shading ?? b.shading);
}
