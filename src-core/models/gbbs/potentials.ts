import type { BalloonField } from '../../balloon/field';
import { createNet, evaluateNet, gatherNet } from '../../bezier/bicubic';
import type { BezierSurface } from '../../surface/types';
import { normalizeAll } from '../../volume/vec3';
import { MIDDLES, type DataForce } from './forces';
import type { GbbsMesh } from './gbbs-mesh';
import { kiteToDomain, lookupTable, weightsAt } from './weights';

/** The boundary is sought this far from a sample, and trusted this far from the balloon, in voxels. */
const REACH_VOXELS = 1;
/** A sample that has moved less than this since it last asked the scan would get the same answer. */
const STALE_VOXELS = 0.05;

/** S_s and S_t at the middles of the kites, up to a common factor, by central differences. */
const [ALONG_S, ALONG_T] = [[1e-4, 0], [0, 1e-4]].map(([ds, dt]) =>
  lookupTable((valence) => {
    const [ahead, behind] = [1, -1].map((sign) => weightsAt(valence, kiteToDomain(valence, 0, 0.5 + sign * ds, 0.5 + sign * dt)));
    return [ahead.map((weight, at) => weight - behind[at])];
  }),
); // prettier-ignore

/** The balloon's point under the middle of each kite. Quad q of the control mesh is the balloon's patch q. */
export function anchorsOn({ pointsMm, patches }: BezierSurface, mesh: GbbsMesh): Float64Array {
  const anchors = new Float64Array(3 * mesh.cornerOfKite.length);
  const net = createNet();
  mesh.cornerOfKite.forEach((corner, kite) => {
    gatherNet(pointsMm, patches, corner >> 2, net);
    evaluateNet(net, (corner + 1) & 2 ? 0.75 : 0.25, corner & 2 ? 0.75 : 0.25, anchors, 3 * kite);
  });
  return anchors;
}

/** V = ½ |x - anchor|². */
export function springsTo(anchors: Float64Array): DataForce {
  return (samples) => {
    for (let at = 0; at < samples.length; at++) samples[at] = anchors[at] - samples[at];
  };
}

/**
 * V = ½ d², with d the distance to the scan's boundary, which each sample knows as the plane where it last found it.
 * A sample that finds no boundary, as across a gap in the edges, is held by a spring to the balloon instead.
 */
export class BoundaryPotential {
  private readonly normals: Float64Array;
  /** normal · x on each sample's plane; NaN for none. */
  private readonly levels: Float64Array;
  private readonly askedAt: Float64Array;

  constructor(
    private readonly field: BalloonField,
    private readonly mesh: GbbsMesh,
    private readonly anchors: Float64Array,
  ) {
    this.normals = new Float64Array(anchors.length);
    this.levels = new Float64Array(anchors.length / 3);
    this.askedAt = new Float64Array(anchors.length).fill(Infinity);
  }

  /** Looks for the boundary along the normals of the surface with these control points. */
  search(positions: Float64Array): void {
    const { field, anchors, askedAt } = this;
    const [samples, normals, alongT] = [MIDDLES, ALONG_S, ALONG_T].map((table) =>
      this.mesh.evaluate(table, positions, new Float64Array(anchors.length)),
    );
    for (let at = 0; at < normals.length; at += 3) {
      const [x, y, z] = [normals[at], normals[at + 1], normals[at + 2]];
      normals[at] = y * alongT[at + 2] - z * alongT[at + 1];
      normals[at + 1] = z * alongT[at] - x * alongT[at + 2];
      normals[at + 2] = x * alongT[at + 1] - y * alongT[at];
    }
    normalizeAll(normals);
    const reachMm = REACH_VOXELS * field.voxelMm;
    for (let at = 0; at < samples.length; at += 3) {
      let [moved, level, anchorLevel] = [0, 0, 0];
      for (let c = at; c < at + 3; c++) {
        moved += (samples[c] - askedAt[c]) ** 2;
        level += normals[c] * samples[c];
        anchorLevel += normals[c] * anchors[c];
      }
      if (moved < (STALE_VOXELS * field.voxelMm) ** 2) continue;
      level += field.boundaryOffset(samples, normals, at, reachMm);
      this.levels[at / 3] = Math.abs(level - anchorLevel) <= reachMm ? level : NaN;
      for (let c = at; c < at + 3; c++) [askedAt[c], this.normals[c]] = [samples[c], normals[c]];
    }
  }

  readonly force: DataForce = (samples) => {
    const { normals, levels, anchors } = this;
    for (let at = 0, sample = 0; at < samples.length; at += 3, sample++) {
      const gap =
        levels[sample] -
        normals[at] * samples[at] -
        normals[at + 1] * samples[at + 1] -
        normals[at + 2] * samples[at + 2];
      for (let c = at; c < at + 3; c++) samples[c] = Number.isNaN(gap) ? anchors[c] - samples[c] : gap * normals[c];
    }
  };
}
