import { measureRegion } from '../../surface/measure-region';
import { patchCount } from '../../surface/types';
import { pointAt, subtract, type Vec3 } from '../../volume/vec3';
import type { Volume } from '../../volume/volume';
import { encodeCsv } from '../tables/encode-csv';
import { lpsToSpace, type Space } from './parts';
import type { Region } from './region';

function recordsOf(regions: readonly Region[], volume: Volume, space: Space) {
  return regions.map((region, index) => {
    const { volumeMm3, areaMm2, centroidMm, minMm, maxMm, intensity } = measureRegion(region, volume);
    return {
      label: index + 1,
      name: region.name,
      volumeMm3,
      areaMm2,
      centroidMm: pointAt(lpsToSpace(Float64Array.from(centroidMm), space), 0),
      extentMm: subtract(maxMm, minMm),
      shells: region.mesh.check.shells,
      genus: region.mesh.check.genus,
      patches: patchCount(region.surface),
      intensity: intensity ?? null,
      finished: region.unfinishedAtStep === undefined,
    };
  });
}

export function encodeMeasurementsJson(regions: readonly Region[], volume: Volume, space: Space): string {
  const heading = { format: 'voxform-measurements', version: 1, space: space.toUpperCase() };
  return `${JSON.stringify({ ...heading, regions: recordsOf(regions, volume, space) }, null, 2)}\n`;
}

/** A row a region. */
export function encodeMeasurementsCsv(regions: readonly Region[], volume: Volume, space: Space): string {
  const columns = (name: string, [x, y, z]: Vec3) => ({ [`${name}XMm`]: x, [`${name}YMm`]: y, [`${name}ZMm`]: z });
  const rows = recordsOf(regions, volume, space).map(({ centroidMm, extentMm, intensity, finished, ...plain }) => ({
    ...plain,
    space: space.toUpperCase(),
    ...columns('centroid', centroidMm),
    ...columns('extent', extentMm),
    voxels: intensity?.voxels ?? 0,
    intensityMean: intensity?.mean,
    intensityStandardDeviation: intensity?.standardDeviation,
    intensityMin: intensity?.min,
    intensityMedian: intensity?.median,
    intensityMax: intensity?.max,
    finished: finished ? 'yes' : 'no',
  }));
  return encodeCsv(rows);
}
