import { FULL, type Deficits } from './deficit';
import { INTERIOR, OUTSIDE, type VoxelBox } from './voxel-box';

/** One peak of the deficit. */
export interface Blob {
  /** 1 towards emptiness, and -1 for what is denser than the material. */
  readonly sign: number;
  readonly peak: number;
  /** The level of its boundary: half its peak, or half the contrast. */
  readonly boundary: number;
  /** Its voxels within that boundary. */
  readonly core: number[];
  /** Those, and the voxels around them that its blur reaches and no other blob is nearer to. */
  readonly support: number[];
}

/**
 * Floods the peaks from the top down. Where two meet, they stay apart only if the lower stands out from the saddle by
 * more than noise could make it (its persistence), and the saddle is more material than void.
 */
function floodPeaks(box: VoxelBox, { values, threshold }: Deficits, sign: number, owners: Int32Array): Blob[] {
  const { zones } = box;
  const byHeight: number[][] = [];
  for (let at = 0; at < zones.length; at++) {
    if (zones[at] === INTERIOR && sign * values[at] >= threshold / 2) (byHeight[sign * values[at]] ??= []).push(at);
  }
  const flooded = byHeight.reverse().flat();
  const steps = box.offsetsWithin(Math.sqrt(3));
  const [parents, tops] = [[0], [0]];
  const root = (basin: number) => {
    while (parents[basin] !== basin) basin = parents[basin] = parents[parents[basin]];
    return basin;
  };
  const heightOf = (basin: number) => sign * values[tops[basin]];
  for (const at of flooded) {
    const height = sign * values[at];
    let [own, steepest] = [0, -Infinity];
    for (const step of steps) {
      if (!owners[at + step]) continue;
      const other = root(owners[at + step]);
      // Basins are numbered from the highest down.
      const lower = Math.max(own, other);
      if (own && own !== other && (height >= FULL / 2 || heightOf(lower) - height < threshold / 2)) {
        own = parents[lower] = Math.min(own, other);
      }
      if (sign * values[at + step] > steepest) [own, steepest] = [root(other), sign * values[at + step]];
    }
    owners[at] = own || parents.push(tops.push(at) - 1) - 1;
  }

  const blobs = new Map<number, Blob>();
  for (const at of flooded) {
    const basin = root(owners[at]);
    owners[at] = 0;
    const peak = heightOf(basin);
    if (at === tops[basin] && peak >= threshold) {
      // What only rises towards the surface is a dent in it, or its blur.
      const isSummit = peak >= FULL / 2 || steps.every((step) => sign * values[at + step] <= peak);
      if (isSummit)
        blobs.set(basin, { sign, peak, boundary: (sign > 0 ? Math.min(peak, FULL) : peak) / 2, core: [], support: [] });
    }
    const blob = blobs.get(basin);
    if (blob && sign * values[at] >= blob.boundary) blob.core.push(at);
  }
  return [...blobs.values()];
}

/** The blobs of both signs, and for each voxel of the box the number, from 1, of the blob whose support holds it. */
export function findBlobs(
  box: VoxelBox,
  deficits: Deficits,
  marginVoxels: number,
): { blobs: Blob[]; owners: Int32Array } {
  const owners = new Int32Array(box.zones.length);
  const blobs = [1, -1].flatMap((sign) => floodPeaks(box, deficits, sign, owners));
  const claim = (at: number, blob: number) => {
    if (owners[at] || box.zones[at] === OUTSIDE) return;
    owners[at] = blob + 1;
    blobs[blob].support.push(at);
  };
  blobs.forEach(({ core }, blob) => core.forEach((at) => claim(at, blob)));
  const faces = box.offsetsWithin(1);
  const rims = blobs.map(({ core }, blob) => core.filter((at) => faces.some((step) => owners[at + step] !== blob + 1)));
  for (const offset of box.offsetsWithin(marginVoxels)) {
    rims.forEach((rim, blob) => rim.forEach((at) => claim(at + offset, blob)));
  }
  return { blobs, owners };
}
