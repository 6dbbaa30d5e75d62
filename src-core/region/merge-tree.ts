import { AREA, OPEN_AREA, SUMS, type Basins, type Contacts } from './basins';

/** The body that holds the seed, after some round of merging. */
export interface Body {
  readonly round: number;
  /** The share of open contact that was asked for in that round. */
  readonly asked: number;
  readonly sums: Float64Array;
}

export interface MergeTree {
  /** Each holds the one before, and the last is the whole flood. */
  readonly bodies: readonly Body[];
  /** 1 for each basin of a body. */
  basinsIn(body: Body): Uint8Array;
}

/** The share of open contact that is asked for falls by this factor whenever few pairs are left that have it. */
const EASING = 0.8;
const FIRST_SHARE = 0.2;
/** Even a contact with an edge all over it joins in the end. */
const LEAST_OPENNESS = 0.01;

/**
 * Merges basins, first those whose open contact is the largest share of the smaller one's area. So organs form before
 * they join each other, whether they touch across a faint edge or through a narrow neck. The basins are used up.
 */
export function mergeBasins({ count, sums, contacts }: Basins, seedBasin: number): MergeTree {
  const parent = Int32Array.from({ length: count }, (_, basin) => basin);
  const mergedIn = new Int32Array(count);
  const grownIn = new Int32Array(count);
  const bestShare = new Float32Array(count);
  const bestPartner = new Int32Array(count);
  let live = Array.from(parent.subarray(1));
  let root = seedBasin;
  const bodies: Body[] = [];
  const scratch = { first: new Int32Array(count).fill(-1), slot: new Int32Array(count).fill(-1) };
  let asked = FIRST_SHARE;
  for (let round = 0; ; round++) {
    contract(contacts, parent, sums, live, scratch);
    if (!round || grownIn[root] === round)
      bodies.push({ round, asked, sums: sums.slice(SUMS * root, SUMS * (root + 1)) });
    if (!contacts.count) break;
    const { ends, area, openArea } = contacts;
    let largest = 0;
    for (const basin of live) bestShare[basin] = 0;
    for (let contact = 0; contact < contacts.count; contact++) {
      const a = ends[2 * contact];
      const b = ends[2 * contact + 1];
      const small = sums[SUMS * a + AREA] <= sums[SUMS * b + AREA] ? a : b;
      const share = Math.fround((openArea[contact] + LEAST_OPENNESS * area[contact]) / sums[SUMS * small + AREA]);
      if (share <= bestShare[small]) continue;
      bestShare[small] = share;
      bestPartner[small] = a + b - small;
      largest = Math.max(largest, share);
    }
    while (asked > largest) asked *= EASING;
    const before = live.length;
    for (const basin of live) {
      const partner = bestPartner[basin];
      if (bestShare[basin] < asked || grownIn[basin] > round || parent[partner] !== partner) continue;
      parent[basin] = partner;
      mergedIn[basin] = grownIn[partner] = round + 1;
      for (let sum = 0; sum < SUMS; sum++) sums[SUMS * partner + sum] += sums[SUMS * basin + sum];
    }
    root = parent[root];
    live = live.filter((basin) => parent[basin] === basin);
    if (live.length > 0.95 * before) asked *= EASING;
  }
  const rootAfter = (basin: number, round: number) => {
    while (parent[basin] !== basin && mergedIn[basin] <= round) basin = parent[basin];
    return basin;
  };
  return {
    bodies,
    basinsIn({ round }) {
      const own = rootAfter(seedBasin, round);
      return Uint8Array.from(parent, (_, basin) => Number(rootAfter(basin, round) === own));
    },
  };
}

/** Renames merged basins, takes the contacts between them off their area, and adds up those that join the same pair. */
function contract(
  contacts: Contacts,
  parent: Int32Array,
  sums: Float64Array,
  live: readonly number[],
  { first, slot }: { first: Int32Array; slot: Int32Array },
): void {
  const { count, ends, area, openArea } = contacts;
  // The contacts of each basin with later ones, as linked lists.
  const next = new Int32Array(count);
  for (let contact = 0; contact < count; contact++) {
    const a = Math.min(parent[ends[2 * contact]], parent[ends[2 * contact + 1]]);
    const b = Math.max(parent[ends[2 * contact]], parent[ends[2 * contact + 1]]);
    ends[2 * contact] = a;
    ends[2 * contact + 1] = b;
    if (a === b) {
      sums[SUMS * a + AREA] -= 2 * area[contact];
      sums[SUMS * a + OPEN_AREA] -= 2 * openArea[contact];
      area[contact] = 0;
    } else {
      next[contact] = first[a];
      first[a] = contact;
    }
  }
  for (const basin of live) {
    for (let contact = first[basin]; contact >= 0; contact = next[contact]) {
      const kept = slot[ends[2 * contact + 1]];
      if (kept < 0) slot[ends[2 * contact + 1]] = contact;
      else {
        area[kept] += area[contact];
        openArea[kept] += openArea[contact];
        area[contact] = 0;
      }
    }
    for (let contact = first[basin]; contact >= 0; contact = next[contact]) slot[ends[2 * contact + 1]] = -1;
    first[basin] = -1;
  }
  let kept = 0;
  for (let contact = 0; contact < count; contact++) {
    if (!area[contact]) continue;
    ends[2 * kept] = ends[2 * contact];
    ends[2 * kept + 1] = ends[2 * contact + 1];
    area[kept] = area[contact];
    openArea[kept++] = openArea[contact];
  }
  contacts.count = kept;
}
