import { encloses } from '../mesh/encloses';
import { TriangleTree } from '../mesh/triangle-tree';
import { distance, normalize, pointAt, scale, subtract, type Vec3 } from '../volume/vec3';
import { quadSizeMm } from './cage-space';
import type { BalloonField } from './field';
import { untangleInWorld, type Fit } from './fit';
import type { SoundSurface } from './untangle';

/** The fit moves the surface by up to a voxel from the level's zero. A click further off is no fault of the fit. */
const REACH_VOXELS = 2;
const MARGIN_VOXELS = 0.25;
const MOST_ATTEMPTS = 4;

export interface Settled {
  readonly fit: Fit;
  readonly sound: SoundSurface;
}

/** The voxel centres of the seeds that lie outside the surface, and of the exclusions that lie inside it. */
export function missedClicks(field: BalloonField, { mesh }: SoundSurface): Vec3[] {
  const missed = field.clicks.filter(({ point, inside }) => encloses(mesh, field.pointToWorld(point)) !== inside);
  return missed.map(({ point }) => point);
}

/** Draws a surface that has just missed some clicks over them. The boundary of the region gives way to the user's word. */
export function honourClicks(field: BalloonField, first: Settled): Settled {
  let settled = first;
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const pulls = pullsOfClicks(field, settled);
    if (!pulls) break;
    const { corners, positionsMm, fallbacks, rounds } = settled.fit;
    const round = { ...rounds[rounds.length - 1], cage: { corners, positionsMm, fallbacks }, events: [] };
    const fit = {
      ...settled.fit,
      positionsMm: positionsMm.map((coordinate, at) => coordinate + pulls[at]),
      fallbacks: [positionsMm, ...fallbacks],
      rounds: [...rounds, { ...round, forces: { boundary: pulls } }],
    };
    const sound = untangleInWorld(field, fit);
    if (!sound) break;
    settled = { fit, sound };
  }
  return settled;
}

function pullsOfClicks(field: BalloonField, { fit, sound }: Settled): Float32Array | undefined {
  const missed = missedClicks(field, sound);
  if (missed.length === 0) return undefined;
  const tree = new TriangleTree(sound.mesh);
  const reachMm = REACH_VOXELS * field.voxelMm;
  let pulls: Float32Array | undefined;
  for (const click of missed) {
    const gapMm = tree.distanceFrom(field.pointToWorld(click), reachMm);
    if (gapMm === reachMm) continue;
    const foot = field.worldToPoint(pointAt(tree.pointMm, 0));
    const pull = scale(normalize(subtract(click, foot)), gapMm + MARGIN_VOXELS * field.voxelMm);
    const radiusMm = 2.5 * Math.max(quadSizeMm(fit, sound.mesh.patchOfTriangle[tree.triangle]), field.voxelMm);
    pulls ??= new Float32Array(fit.positionsMm.length);
    for (let vertex = 0; vertex < pulls.length / 3; vertex++) {
      const share = Math.max(1 - (distance(pointAt(fit.positionsMm, vertex), foot) / radiusMm) ** 2, 0);
      for (let c = 0; c < 3; c++) pulls[3 * vertex + c] += share * pull[c];
    }
  }
  return pulls;
}
