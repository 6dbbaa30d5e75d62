import { InputError } from '../../errors';
import { KernelModule } from '../../kernels/kernel-memory';
import { oppositeHalfEdges } from '../../mesh/half-edges';
import type { Vec3 } from '../../volume/vec3';
import { surfaceToQuads } from '../layout';
import { patchCount, type BezierSurface } from '../types';
import { CELLS } from './assembly/limits';
import type { Layout } from './first-layout';
import { KERNELS_BASE64 } from './kernels.generated';

/** The kernels compute in 32-bit floats, so their points lie about the surface's middle. Their unit is the tolerance. */
export interface Frame {
  readonly centreMm: Vec3;
  readonly unitMm: number;
}

/** Repairs may add this many patches and half the first layout's, or have lost their way. */
const SPARE_PATCHES = 2000;
/** A patch has about 20. */
const ANCHORS_A_PATCH = 48;
/** These take 1.6 GB of the 4 that WebAssembly can address. */
const MOST_ANCHORS = 2 ** 24;
/** The sizes of the kernels' records, in four-byte words. */
const WORDS = { vector: 4, foot: 4, match: 6, anchor: 24 };
/** For the threads' own use. Pages that they never touch cost nothing. */
const SCRATCH_BYTES = 2 ** 28;
const PAGE_BYTES = 2 ** 16;
const MOST_PAGES = 2 ** 16;
/** Arrays start on a cache line. */
const LINE_BYTES = 64;

/** Each array's type and length. `sources` counts the original's patches, and `patches` those that the refit has room for. */
function planArrays(original: BezierSurface, patches: number, vertices: number) {
  const [sources, points] = [patchCount(original), vertices + 8 * patches];
  return {
    /** Its one element counts the bytes in use, for the kernels' allocator. */
    usedBytes: [Int32Array, 1],
    originalPoints: [Float32Array, (WORDS.vector * original.pointsMm.length) / 3],
    originalPatches: [Int32Array, 16 * sources],
    originalOpposite: [Int32Array, 4 * sources],

    // The refit, as a surface and as a half-edge mesh.
    points: [Float32Array, WORDS.vector * points],
    patches: [Int32Array, 16 * patches],
    origin: [Int32Array, 4 * patches],
    opposite: [Int32Array, 4 * patches],
    leaving: [Int32Array, vertices],
    zoneOfPatch: [Int32Array, patches],

    /** By vertex: how often a repair beside it has failed, and whether one has in this round. */
    failures: [Int32Array, vertices],
    hasJustFailed: [Uint8Array, vertices],
    /** By vertex: how often the patches beside it have folded or crossed, which makes them stiffer. */
    stiffness: [Int32Array, vertices],
    /** By vertex: 1 where its seams have resisted, and are pressed harder. */
    pressed: [Int32Array, vertices],
    /** By control point: the address of its unknown in the problem that moves it, or 0 while it stays put. */
    unknownOfPoint: [Int32Array, points],

    /** By patch: whether it has changed since it was last sampled, and the largest distance that was then found. */
    isChanged: [Uint8Array, patches],
    largestGaps: [Float32Array, patches],
    /** By patch: whether its removal has failed since it last changed, and how many of this round's have strained it. */
    isTried: [Uint8Array, patches],
    strains: [Int32Array, patches],

    // The state of a sampling; see assembly/sampler.ts.
    isSampled: [Uint8Array, patches],
    locks: [Int32Array, patches],
    farthest: [Int32Array, WORDS.match * CELLS * CELLS * patches],
    feet: [Int32Array, WORDS.foot * sources],
    lastFeet: [Int32Array, WORDS.foot * sources],
    found: [Int32Array, 1 + sources],
    queue: [Int32Array, sources],
    isQueued: [Uint8Array, sources],

    /** By patch: the address of its first anchor, or 0. */
    firstAnchor: [Int32Array, patches],
    anchorCount: [Int32Array, 1],
    anchorPool: [Int32Array, WORDS.anchor * Math.min(ANCHORS_A_PATCH * patches, MOST_ANCHORS)],
  } as const;
}

type Plan = ReturnType<typeof planArrays>;
export type SharedArrays = { readonly [Name in keyof Plan]: Plan[Name][0]['prototype'] };

/** All that the threads know of one refit. Posting it copies nothing. */
export interface SharedMemory {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly arrays: SharedArrays;
  readonly sizes: Readonly<Record<'originalCount' | 'vertexCapacity' | 'anchorCapacity' | 'scratchEnd', number>>;
}

const KERNELS = new KernelModule(KERNELS_BASE64);

export function tooLarge(): never {
  throw new InputError('refit-too-large', 'The refit needs more than 4 GB of memory. Give a larger tolerance.');
}

export function toFrame({ centreMm, unitMm }: Frame, pointsMm: Float64Array, point: number): Vec3 {
  const along = (axis: number) => (pointsMm[3 * point + axis] - centreMm[axis]) / unitMm;
  return [along(0), along(1), along(2)];
}

/** Lays out the memory for a refit, with the original and the first layout's half-edges in it. */
export function createSharedMemory(original: BezierSurface, { quads }: Layout, frame: Frame): SharedMemory {
  const [firstPatches, firstVertices] = [quads.corners.length / 4, quads.positionsMm.length / 3];
  const spare = Math.ceil(firstPatches / 2) + SPARE_PATCHES;
  // The kernels' constants lie in the first page.
  let usedBytes = PAGE_BYTES;
  const placed = Object.entries(planArrays(original, firstPatches + spare, firstVertices + spare)).map(
    ([name, [Type, length]]) => {
      const address = usedBytes;
      usedBytes += LINE_BYTES * Math.ceil((Type.BYTES_PER_ELEMENT * length) / LINE_BYTES);
      return { name, Type, address, length };
    },
  );
  const pages = Math.ceil((usedBytes + SCRATCH_BYTES) / PAGE_BYTES);
  if (pages >= MOST_PAGES) tooLarge();
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  const arrays = Object.fromEntries(
    placed.map(({ name, Type, address, length }) => [name, new Type(memory.buffer, address, length)]),
  ) as unknown as SharedArrays;

  arrays.usedBytes[0] = usedBytes;
  for (const unset of [arrays.origin, arrays.leaving, arrays.feet, arrays.lastFeet]) unset.fill(-1);
  arrays.origin.set(quads.corners);
  arrays.opposite.set(oppositeHalfEdges(quads.corners, firstVertices));
  const { corners, positionsMm } = surfaceToQuads(original);
  arrays.originalOpposite.set(oppositeHalfEdges(corners, positionsMm.length / 3));
  arrays.originalPatches.set(original.patches);
  const { originalPoints } = arrays;
  for (let point = 0; point < original.pointsMm.length / 3; point++) {
    for (let axis = 0; axis < 3; axis++) {
      originalPoints[4 * point + axis] = (original.pointsMm[3 * point + axis] - frame.centreMm[axis]) / frame.unitMm;
    }
  }
  return {
    module: KERNELS.compile(),
    memory,
    arrays,
    sizes: {
      originalCount: patchCount(original),
      vertexCapacity: arrays.leaving.length,
      anchorCapacity: arrays.anchorPool.length / WORDS.anchor,
      scratchEnd: pages * PAGE_BYTES,
    },
  };
}
