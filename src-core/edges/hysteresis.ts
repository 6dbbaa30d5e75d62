import type { Volume } from '../volume/volume';
import type { Box } from './box';
import { maximaPlanes, type PlaneMaxima } from './maxima';
import type { EdgeSettings } from './types';

const EDGE = 1;
const WEAK = 2;

/** A label for each voxel of a box, laid out as a volume's voxels are, and all 0 at first. */
export interface Labels extends Box {
  readonly slices: readonly Uint8Array[];
}

/** What a tile leaves for `joinTiles`. A voxel is two numbers: its slice in the labels, and its index in that slice. */
export interface TrackedTile {
  readonly edgeVoxels: number;
  /** The weak voxels that no chain within the tile joins to a strong one: those on its faces, and the others. */
  readonly outerWeak: Int32Array;
  readonly innerWeak: Int32Array;
}

/**
 * Turns into edges those of the `weak` voxels that touch an edge, and every chain of weak voxels from there, through
 * faces, sides and corners, without leaving `limits`. Returns how many it turned.
 */
function followChains({ origin, size: [width], slices }: Labels, limits: Box, weak: ArrayLike<number>): number {
  const [firstX, firstY, firstZ] = limits.origin.map((index, axis) => index - origin[axis]);
  const [lastX, lastY, lastZ] = [firstX, firstY, firstZ].map((first, axis) => first + limits.size[axis] - 1);
  const pending: number[] = [];

  /** Puts the voxel's weak neighbours on the stack, and tells whether it touches an edge. */
  function lookRound(centreZ: number, at: number): boolean {
    const centreY = Math.floor(at / width);
    const centreX = at - centreY * width;
    const fromX = Math.max(centreX - 1, firstX);
    const toX = Math.min(centreX + 1, lastX);
    const toY = Math.min(centreY + 1, lastY);
    let touchesEdge = false;
    for (let z = Math.max(centreZ - 1, firstZ); z <= Math.min(centreZ + 1, lastZ); z++) {
      const slice = slices[z];
      for (let y = Math.max(centreY - 1, firstY); y <= toY; y++) {
        for (let near = y * width + fromX; near <= y * width + toX; near++) {
          if (slice[near] === WEAK) pending.push(z, near);
          else if (slice[near] === EDGE) touchesEdge = true;
        }
      }
    }
    return touchesEdge;
  }

  let turned = 0;
  for (let next = 0; next < weak.length; next += 2) {
    if (slices[weak[next]][weak[next + 1]] !== WEAK) continue;
    if (!lookRound(weak[next], weak[next + 1])) pending.length = 0;
    while (pending.length > 0) {
      const at = pending.pop()!;
      const z = pending.pop()!;
      if (slices[z][at] !== WEAK) continue;
      slices[z][at] = EDGE;
      turned++;
      lookRound(z, at);
    }
  }
  return turned;
}

/** All five stages within one tile. It touches no label outside the tile, so threads may share the labels. */
export function trackTile(volume: Volume, settings: EdgeSettings, labels: Labels, tile: Box): TrackedTile {
  const [columns, rows, depth] = tile.size;
  const width = labels.size[0];
  const corner = tile.origin[0] - labels.origin[0] + width * (tile.origin[1] - labels.origin[1]);
  const high = Math.fround(settings.high);
  const outer: number[] = [];
  const inner: number[] = [];
  let edgeVoxels = 0;

  function classify({ numbers, magnitudes }: PlaneMaxima, z: number, isOuterPlane: boolean): void {
    const slice = labels.slices[z];
    for (let n = 0; n < numbers.length; n++) {
      const y = Math.floor(numbers[n] / columns);
      const x = numbers[n] - y * columns;
      const at = corner + x + width * y;
      if (magnitudes[n] >= high) {
        slice[at] = EDGE;
        edgeVoxels++;
      } else {
        slice[at] = WEAK;
        (isOuterPlane || x === 0 || y === 0 || x === columns - 1 || y === rows - 1 ? outer : inner).push(z, at);
      }
    }
  }

  const thinNext = maximaPlanes(volume, tile, settings.sigmaMm, settings.low);
  for (let z = 0; z < depth; z++)
    classify(thinNext(), tile.origin[2] - labels.origin[2] + z, z === 0 || z === depth - 1);
  edgeVoxels += followChains(labels, tile, inner) + followChains(labels, tile, outer);
  return { edgeVoxels, outerWeak: stillWeak(labels, outer), innerWeak: stillWeak(labels, inner) };
}

function stillWeak({ slices }: Labels, voxels: readonly number[]): Int32Array {
  const weak = new Int32Array(voxels.length);
  let length = 0;
  for (let next = 0; next < voxels.length; next += 2) {
    if (slices[voxels[next]][voxels[next + 1]] !== WEAK) continue;
    weak[length++] = voxels[next];
    weak[length++] = voxels[next + 1];
  }
  return weak.slice(0, length);
}

/**
 * Follows the chains that cross from tile to tile, and clears the weak voxels that remain. The edges are then all that
 * chains join to a strong voxel, whatever the tiles and their order. Returns their number.
 */
export function joinTiles(labels: Labels, tiles: readonly TrackedTile[]): number {
  let edgeVoxels = 0;
  for (const tile of tiles) edgeVoxels += tile.edgeVoxels + followChains(labels, labels, tile.outerWeak);
  for (const weak of tiles.flatMap((tile) => [tile.outerWeak, tile.innerWeak])) {
    for (let next = 0; next < weak.length; next += 2) labels.slices[weak[next]][weak[next + 1]] &= EDGE;
  }
  return edgeVoxels;
}
