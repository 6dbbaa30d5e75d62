import { scanIdOf, type Content } from '../../src-core/host/protocol/project';
import type { Vec3 } from '../../src-core/volume/vec3';
import { voxelToWorld, worldToVoxel, type Grid } from '../../src-core/volume/volume';

/**
 * The work that still holds once a scan has been read with other options. Its evolutions and tools' results do not.
 * Under a new spacing, clicks and measurements stay on their voxels, and hints whose shape would change are dropped.
 */
export function carryOver(content: Content, scanId: string, respacing?: { from: Grid; to: Grid }): Content {
  const moved = (pointMm: Vec3) =>
    respacing ? voxelToWorld(respacing.to, worldToVoxel(respacing.from, pointMm)) : pointMm;
  return {
    edges: {},
    tools: {},
    measurements: content.measurements.map(({ id, pointsMm }) => ({ id, pointsMm: pointsMm.map(moved) })),
    surfaces: content.surfaces.map((surface) => {
      if (scanIdOf(surface) !== scanId) return surface;
      const { shape, edits, everyPiece, seedsMm, exclusionsMm, clickOrder, range, fillCavities, stopAt, stiffness } =
        surface.settings;
      const settings = respacing
        ? {
            shape,
            edits,
            everyPiece,
            seedsMm: seedsMm.map(moved),
            exclusionsMm: exclusionsMm?.map(moved),
            clickOrder,
            range,
            fillCavities,
            stopAt,
            stiffness,
          }
        : surface.settings;
      return { ...surface, settings: { ...settings, candidate: undefined }, run: undefined };
    }),
  };
}
