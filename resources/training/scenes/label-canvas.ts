import { perAxis } from '../../../src-core/region/cell-grid';
import { dot, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import type { Draws } from '../draws';
import { noiseAt, noiseOf } from './noise-tiles';
import type { Part } from './shapes';

export const SCENE_SIDE = 128;
const FAR = 99;

/** A tissue that fills a shape from its core out to `depth` voxels beyond its boundary; a negative depth is within. */
export interface Layer {
  readonly label: number;
  readonly depth: number;
  /** How far the depth varies from place to place, so that a wall may thin out and vanish. */
  readonly variation?: number;
}

export interface Painting {
  /** Innermost first. */
  readonly layers: readonly Layer[];
  /** The height and the scale of the bumps on the boundary, in voxels. */
  readonly bumps?: readonly [number, number];
  /** The only labels that may be painted over. */
  readonly onto?: readonly number[];
  /** The scale of pores, and the level of the noise above which they lie. */
  readonly pores?: readonly [number, number];
}

const distances = new Float32Array(SCENE_SIDE ** 3).fill(FAR);

function reachOf(part: Part, margin: number): [Vec3, Vec3] {
  const within = (index: number) => Math.min(Math.max(Math.round(index), 0), SCENE_SIDE);
  const span = (axis: number, way: number) => {
    if (part.kind === 'capsule') return way * (Math.max(way * part.from[axis], way * part.to[axis]) + part.radius);
    const { radii, axes, bend } = part;
    const sag = Math.max(Math.abs(bend[0]) * radii[0] ** 2, Math.abs(bend[1]) * radii[1] ** 2) / 2;
    const along = perAxis((own) => Math.abs(axes[own][axis]) * radii[own]);
    const half = part.kind === 'box' ? along[0] + along[1] + along[2] : Math.hypot(...along);
    return part.centre[axis] + way * (half + sag * Math.abs(axes[2][axis]));
  };
  return [perAxis((axis) => within(span(axis, -1) - margin)), perAxis((axis) => within(span(axis, 1) + margin + 1))];
}

/** Joins a part's signed distance, exact for capsules and to first order for the rest, to those before it. */
function addPart(part: Part, [low, high]: [Vec3, Vec3]): void {
  const capsule = part.kind === 'capsule';
  const box = part.kind === 'box';
  const origin = capsule ? part.from : part.centre;
  const span = capsule ? subtract(part.to, part.from) : part.axes[0];
  const [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] = capsule ? [span, span, span] : part.axes;
  const [ra, rb, rc] = capsule ? [part.radius, 1, 1] : part.radii;
  const [bendA, bendB] = capsule ? [0, 0] : part.bend;
  const [perA, perB, perC, perSpan] = [1 / ra ** 2, 1 / rb ** 2, 1 / rc ** 2, 1 / dot(span, span)];
  const { cut } = part;
  for (let z = low[2]; z < high[2]; z++) {
    for (let y = low[1]; y < high[1]; y++) {
      const [py, pz] = [y - origin[1], z - origin[2]];
      for (let x = low[0], at = x + SCENE_SIDE * (y + SCENE_SIDE * z); x < high[0]; x++, at++) {
        const px = x - origin[0];
        const u = ax * px + ay * py + az * pz;
        let distance: number;
        if (capsule) {
          const t = u < 0 ? 0 : u * perSpan > 1 ? 1 : u * perSpan;
          const dx = px - t * ax, dy = py - t * ay, dz = pz - t * az; // prettier-ignore
          distance = Math.sqrt(dx * dx + dy * dy + dz * dz) - ra;
        } else {
          const v = bx * px + by * py + bz * pz;
          const w = cx * px + cy * py + cz * pz - (bendA * u * u + bendB * v * v) / 2;
          if (box) distance = Math.max(Math.abs(u) - ra, Math.abs(v) - rb, Math.abs(w) - rc);
          else {
            const square = u * u * perA + v * v * perB + w * w * perC;
            const slope = Math.sqrt(u * u * perA * perA + v * v * perB * perB + w * w * perC * perC);
            distance = (square - Math.sqrt(square) - 1e-6) / (slope + 1e-9);
          }
        }
        if (cut ? -distance > distances[at] : distance < distances[at]) distances[at] = cut ? -distance : distance;
      }
    }
  }
}

/** Paints a shape's layers over a cube of labels. */
export function paint(labels: Uint8Array, parts: readonly Part[], painting: Painting, draws: Draws): void {
  const { layers, bumps: [height, bumpScale] = [0, 1], onto, pores } = painting;
  const margin = 2 * height + Math.max(...layers.map(({ depth, variation = 0 }) => depth + 2 * variation), 0);
  const reaches = parts.map((part) => reachOf(part, margin));
  parts.forEach((part, at) => addPart(part, reaches[at]));
  const [bumps, walls, holes] = [bumpScale, draws.uniform(3, 8), pores?.[0] ?? 1].map((sigma) => noiseOf(sigma, draws));
  const poreLevel = pores?.[1] ?? Infinity;
  const open = new Uint8Array(256).map((_, label) => +(onto?.includes(label) ?? true));
  const depths = Float64Array.from(layers, ({ depth }) => depth);
  const variations = Float64Array.from(layers, ({ variation = 0 }) => variation);
  for (const [low, high] of reaches) {
    for (let z = low[2]; z < high[2]; z++) {
      for (let y = low[1]; y < high[1]; y++) {
        for (let x = low[0], at = x + SCENE_SIDE * (y + SCENE_SIDE * z); x < high[0]; x++, at++) {
          const smooth = distances[at];
          distances[at] = FAR;
          if (smooth > margin || !open[labels[at]] || (pores && noiseAt(holes, x, y, z) > poreLevel)) continue;
          const distance = smooth + height * noiseAt(bumps, x, y, z);
          const wall = noiseAt(walls, x, y, z);
          let layer = 0;
          while (layer < depths.length && distance >= depths[layer] + variations[layer] * wall) layer++;
          if (layer < depths.length) labels[at] = layers[layer].label;
        }
      }
    }
  }
}
