import { DEFAULT_STIFFNESS } from '../balloon/types';
import { InputError } from '../errors';
import type { Progress } from '../progress';
import { createEdgeField } from '../region/edge-map/edge-field';
import { createRegionField } from '../region/region-field';
import type { RegionField } from '../region/types';
import { voxelSizeOf } from '../volume/affine';
import type { Volume } from '../volume/volume';
import type { SegmentSettings } from './settings';
import { keptOutOf, solidSource, type RegionSource } from './solid-source';

/**
 * By Laplace's law, a pressure drives a membrane through a gap only above a radius that is proportional to the
 * membrane's tension. This is that radius in voxels, at a stiffness of 1.
 */
const WIDEST_GAP_VOXELS = 4;

function edgeRegion(volume: Volume, settings: SegmentSettings, progress?: Progress): RegionField {
  const { range, candidate = 1, sigmaMm, edges, stiffness = DEFAULT_STIFFNESS } = settings;
  if (range) {
    throw new InputError(
      'range-with-edges',
      'A surface stops either at a range of intensities or at the edges. Leave one of the two out.',
    );
  }
  if (candidate > 1) {
    throw new InputError(
      'no-such-candidate',
      `The edges enclose one region, so there is no candidate ${candidate}. Leave it out.`,
    );
  }
  const widestGapMm = WIDEST_GAP_VOXELS * stiffness * voxelSizeOf(volume.affine);
  return createEdgeField(
    volume,
    { ...settings, edges: { ...edges, sigmaMm: edges?.sigmaMm ?? sigmaMm }, widestGapMm },
    progress,
  );
}

function searchedRegion(volume: Volume, settings: SegmentSettings, progress?: Progress): RegionField {
  if (settings.stopAt === 'edges') return edgeRegion(volume, settings, progress);
  if (settings.edges) {
    throw new InputError(
      'needs-edges',
      'The edge thresholds count only where the edges stop the surface. Stop at the edges, or leave them out.',
    );
  }
  return createRegionField(volume, settings, progress);
}

/** The first stage: chooses the source of the region. No later stage knows which one it was. */
export function regionFor(volume: Volume, settings: SegmentSettings, progress?: Progress): RegionSource {
  const region = solidSource(volume, settings, progress) ?? searchedRegion(volume, settings, progress);
  return settings.keepOut ? keptOutOf(volume, region, settings.keepOut, settings) : region;
}
