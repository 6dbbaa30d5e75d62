import { EVERYWHERE } from './assembly/limits';
import type { PatchMesh } from './patch-mesh';

/**
 * A task that one thread can do while others do theirs. It changes only the stars of vertices whose patches all have its
 * number in `zoneOfPatch`, so whatever two zones both read stays as it is.
 */
export interface Zone {
  readonly number: number;
  /** The vertices or the patches to work on, in the order in which they were given. */
  readonly items: number[];
}

/** How much room each item needs in its zone. */
export interface Reach {
  readonly of: 'vertices' | 'patches';
  /** With 0, the stars of the item's own vertices may change. Each ring adds the vertices that share a patch with those. */
  readonly rings: number;
}

/** In patches. Larger zones leave less on their borders, and smaller ones fit the cache and keep more threads busy. */
const ZONE_SIZE = 400;
/** So few items are not worth dividing. */
const FEW_ITEMS = 40;
const MOST_WAVES = 4;
/** In `zoneOfPatch`, and for a vertex that several zones or none have a share in. */
const NO_ZONE = -2;
const UNSEEN = -3;

/** Gives a zone to the patches within reach of the marked vertices: breadth first, from seeds that `turn` chooses. */
function growZones(mesh: PatchMesh, isNear: Uint8Array, rings: number, turn: number): number {
  const { origin, opposite, zoneOfPatch } = mesh;
  const used = mesh.usedPatches();
  let wanted = used;
  for (let ring = 0; ring <= rings; ring++) {
    wanted = used.filter(
      (p) => isNear[origin[4 * p]] | isNear[origin[4 * p + 1]] | isNear[origin[4 * p + 2]] | isNear[origin[4 * p + 3]],
    );
    for (const patch of wanted) for (let side = 4 * patch; side < 4 * patch + 4; side++) isNear[origin[side]] = 1;
  }
  zoneOfPatch.fill(NO_ZONE);
  for (const patch of wanted) zoneOfPatch[patch] = UNSEEN;
  // Multiples of the golden ratio spread evenly, so the borders lie elsewhere each time.
  const first = Math.floor(((0.618 * turn) % 1) * wanted.length);
  let zones = 0;
  for (let index = 0; index < wanted.length; index++) {
    const grown = [wanted[(first + index) % wanted.length]];
    if (zoneOfPatch[grown[0]] !== UNSEEN) continue;
    zoneOfPatch[grown[0]] = zones;
    for (let at = 0; at < grown.length && grown.length < ZONE_SIZE; at++) {
      for (let side = 4 * grown[at]; side < 4 * grown[at] + 4; side++) {
        const next = opposite[side] >> 2;
        if (zoneOfPatch[next] !== UNSEEN) continue;
        zoneOfPatch[next] = zones;
        grown.push(next);
      }
    }
    zones++;
  }
  return zones;
}

/** By vertex or by patch: the zone that holds all within its reach, or `NO_ZONE`. */
function holdingZones(mesh: PatchMesh, { of, rings }: Reach): Int32Array {
  const { origin } = mesh;
  const used = mesh.usedPatches();
  const [ofPatch, ofVertex] = [mesh.zoneOfPatch.slice(), new Int32Array(mesh.leaving.length)];
  for (let ring = 0; ring <= rings; ring++) {
    ofVertex.fill(UNSEEN);
    for (const patch of used) {
      for (let side = 4 * patch; side < 4 * patch + 4; side++) {
        const known = ofVertex[origin[side]];
        ofVertex[origin[side]] = known === UNSEEN || known === ofPatch[patch] ? ofPatch[patch] : NO_ZONE;
      }
    }
    for (const patch of used) {
      for (let side = 4 * patch; side < 4 * patch + 4; side++) if (ofVertex[origin[side]] < 0) ofPatch[patch] = NO_ZONE;
    }
  }
  return of === 'patches' ? ofPatch : ofVertex;
}

/**
 * Deals items into waves of zones; each wave must be done before the next is asked for. Items on a border wait for a
 * later wave, and the last few go to a zone without borders. The zones do not depend on the number of threads.
 */
export function* inWaves(mesh: PatchMesh, items: readonly number[], reach: Reach, turn: number): Generator<Zone[]> {
  const exists = reach.of === 'patches' ? mesh.isUsed : (vertex: number) => mesh.leaving[vertex] >= 0;
  let waiting = items.filter(exists);
  for (let wave = 0; wave < MOST_WAVES && waiting.length > FEW_ITEMS; wave++) {
    const isNear = new Uint8Array(mesh.leaving.length);
    for (const vertex of reach.of === 'patches' ? mesh.verticesOf(waiting) : waiting) isNear[vertex] = 1;
    const count = growZones(mesh, isNear, reach.rings, turn);
    const holding = holdingZones(mesh, reach);
    const zones = Array.from({ length: count }, (_, number): Zone => ({ number, items: [] }));
    for (const item of waiting) if (holding[item] >= 0) zones[holding[item]].items.push(item);
    // The longest tasks go first, so that the threads finish together.
    yield zones.filter((zone) => zone.items.length > 0).sort((a, b) => b.items.length - a.items.length);
    waiting = waiting.filter((item) => holding[item] < 0 && exists(item));
  }
  if (waiting.length > 0) yield [{ number: EVERYWHERE, items: waiting }];
}
