import { sampleLinear } from '../volume/sample';
import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { bandLevels, bandOf, departuresOf, NEAR_LIMIT, type Band } from './band';
import type { Relief } from './basins';
import { chooseBody, edgelessShare, FEWEST_CELLS } from './body';
import { sampleEdges } from './edge-samples';
import { floodFrom, type Flood } from './flood';
import { blurFor, noiseNear } from './noise';
import { probesFrom, type Probe } from './probe';
import { shadedBand } from './shading';
import { firstSite, widerSite, type Setting, type Site } from './site';
import { clamp, quantile, ramp, spreadSample } from './statistics';
import { cellToVoxel, steepnessOf, voxelToCell } from './survey';

/** What the neighbourhood of one seed has shown. */
export interface Study {
  readonly band: Band;
  readonly site: Site;
  /** The band's cells that are joined to the seed, and those of them that are taken for the region. */
  readonly flood: Flood;
  readonly body: Flood;
  readonly edgelessShare: number;
}

/** The scan is blurred until the contrast is so many times the noise, which puts the band's limit 6 sigma away. */
const CONTRAST_TO_NOISE = 12;
/** With more of its boundary lying on no edge, the band follows texture or shading, and a stronger edge is tried. */
const MOST_EDGELESS = 0.35;
const MOST_PROBES = 3;
const MOST_PASSES = 6;
const MOST_REFITS = 3;
/** A band has settled when its limit moves by less than this share of the contrast, or a tenth of a voxel. */
const SETTLED = 0.05;
/** A fit that loses more of the contrast has measured a fragment's borders within the region. */
const LEAST_REFIT = 0.6;
/** Steps below this share of the contrast are texture. */
const LEAST_STEP = 0.15;

/** Finds the region around a seed with no word of its intensities. */
export function studyRegion(setting: Setting, seed: Vec3): Study {
  const studies: Study[] = [];
  const fault = (study: Study) => (study.body.cells.length < FEWEST_CELLS ? 1 : study.edgelessShare);
  let contrast = 0;
  for (const probe of probesFrom(setting.volume, seed)) {
    const band = bandOf(probe.within, probe.edges);
    if (!band || Math.abs(band.step) < 1.5 * contrast) continue;
    contrast = Math.abs(band.step);
    studies.push(follow(setting, seed, probe, band));
    if (fault(studies[studies.length - 1]) < MOST_EDGELESS || studies.length === MOST_PROBES) break;
  }
  if (studies.length) return studies.reduce((best, study) => (fault(study) < fault(best) ? study : best));
  return follow(setting, seed, { edges: [], within: [], reachMm: 0 }, evenBand(setting.volume, seed));
}

/** For a scan with no edge in view: whatever stands well out of the noise is not the region. */
function evenBand(volume: Volume, seed: Vec3): Band {
  const inside = sampleLinear(volume, ...seed);
  const step = CONTRAST_TO_NOISE * noiseNear(volume, seed, 0) || Math.abs(inside) / 100 || Math.abs(volume.slope);
  return { inside, step, farLimit: 0.5 };
}

/** Floods, picks the body, and fits the band to that body, in turn, while the site widens around it. */
function follow(setting: Setting, seed: Vec3, probe: Probe, firstBand: Band): Study {
  const { volume } = setting;
  const sigmaMm = setting.sigmaMm ?? blurFor(volume, seed, Math.abs(firstBand.step) / CONTRAST_TO_NOISE);
  const noise = noiseNear(volume, seed, sigmaMm);
  let site = firstSite(setting, [seed], 2 * probe.reachMm, sigmaMm);
  let steepness = steepnessOf(site);
  let band = shadedBand(site, probe.within, probe.edges, noise) ?? firstBand;
  for (let pass = 1, refits = 0; ; pass++) {
    const departures = departuresOf(band, site.values, site);
    const flood = floodFrom(site, [voxelToCell(site, seed)], departures, site.free, -band.farLimit, NEAR_LIMIT);
    const nearSeed = flood.cells.subarray(0, Math.max((probe.reachMm / site.cellMm) ** 3, 2 * FEWEST_CELLS));
    const relief = { steepness, departures, openness: opennessIn(site, band, steepness, nearSeed) };
    const body = chooseBody(site, flood, relief, noise / Math.abs(band.step));
    const wider = pass < MOST_PASSES ? widerSite(setting, site, body) : undefined;
    const fitted = refits < MOST_REFITS ? fitBand(site, body, band, relief, noise) : undefined;
    const plausible = fitted && Math.abs(fitted.step) > LEAST_REFIT * Math.abs(firstBand.step);
    const refit = plausible && holds(fitted, site, seed) && (differ(band, fitted) || (wider && band.shading));
    if (pass === MOST_PASSES || !(wider || refit)) {
      return { band, site, flood, body, edgelessShare: edgelessShare(site, body, flood, relief) };
    }
    if (refit) band = fitted;
    if (refit && !wider) refits++;
    if (wider) [site, steepness] = [wider, steepnessOf(wider)];
  }
}

/** A place is open up to a little above the steepness of the region's own noise, and shut well below a sharp edge's. */
function opennessIn(site: Site, band: Band, steepness: Float32Array, nearSeed: Int32Array): Relief['openness'] {
  // The scanner, the cell and the central difference blur by about 0.7 cells squared together.
  const edge = Math.abs(band.step) / Math.sqrt(2 * Math.PI * (0.7 + (site.sigmaMm / site.cellMm) ** 2));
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

function fitBand(site: Site, body: Flood, { step }: Band, { steepness, openness }: Relief, noise: number) {
  const edges = sampleEdges(site, body, LEAST_STEP * Math.abs(step));
  if (edges.length < 10) return undefined;
  const within = spreadSample(body.cells, 4000)
    .filter((cell) => openness(steepness[cell]) > 0.3)
    .map((cell) => ({ voxel: cellToVoxel(site, cell), value: site.values[cell] }));
  return shadedBand(site, within, edges, noise) ?? bandOf(within, edges);
}

function holds(band: Band, site: Site, seed: Vec3): boolean {
  const value = Float32Array.of(site.values[voxelToCell(site, seed)]);
  return bandLevels(band, value, { origin: seed, step: site.step, size: [1, 1, 1] })[0] > 0.2;
}

function differ(a: Band, b: Band): boolean {
  const moved = Math.abs(b.inside + b.step / 2 - (a.inside + a.step / 2));
  return moved > SETTLED * Math.abs(a.step) || !a.shading !== !b.shading;
}
