import { applyAffine, invertAffine, voxelSizeOf } from '../../volume/affine';
import { axesInPlane } from '../../volume/polygon';
import { add, dot, normalize, scale, type Vec3 } from '../../volume/vec3';
import type { Grid, Volume } from '../../volume/volume';
import { uniteBoxes } from '../../volume/voxel-box';
import { BAND_VOXELS } from '../level-set/level-set';
import { brushTool } from './brush';
import type { Tool } from './operation';
import { outlineDepth } from './outline-depth';
import type { Brush } from './types';

const PIXELS_PER_VOXEL = 3;
/** Slices whose normals differ by less than about two degrees are parallel. */
const PARALLEL = 0.9995;

/** What was brushed in one slice, about its own centroid. */
interface Section {
  readonly heightMm: number;
  readonly halfMm: number;
  readonly centre: readonly [number, number];
  depthMm(x: number, y: number): number;
}

/** The strokes of each slice that is parallel to the last stroke's, in order along the normal. */
function bySlice(strokes: readonly Brush[], normal: Vec3, toleranceMm: number): Brush[][] {
  const heightOf = ({ pointsMm }: Brush) => dot(pointsMm[0], normal);
  const parallel = strokes.filter(({ disc }) => disc && Math.abs(dot(normalize(disc.normal), normal)) > PARALLEL);
  const slices: Brush[][] = [];
  for (const stroke of parallel.toSorted((a, b) => heightOf(a) - heightOf(b))) {
    const latest = slices.at(-1);
    if (latest && heightOf(stroke) - heightOf(latest[0]) < toleranceMm) latest.push(stroke);
    else slices.push([stroke]);
  }
  return slices;
}

function sectionOf(grid: Grid, normal: Vec3, strokes: readonly Brush[], tools: readonly Tool[]): Section[] {
  const axes = axesInPlane(normal);
  const pixelMm = voxelSizeOf(grid.affine) / PIXELS_PER_VOXEL;
  const heightMm = dot(strokes[0].pointsMm[0], normal);
  const [low, high] = [-1, 1].map((side) =>
    axes.map((axis) => {
      const ends = strokes.flatMap(({ pointsMm, radiusMm }) => pointsMm.map((p) => side * dot(p, axis) + radiusMm));
      return side * (ends.reduce((a, b) => Math.max(a, b)) + 2 * PIXELS_PER_VOXEL * pixelMm);
    }),
  );
  const [width, height] = [0, 1].map((axis) => Math.ceil((high[axis] - low[axis]) / pixelMm) + 1);
  const toVoxel = invertAffine(grid.affine);
  const pixels = new Uint8Array(width * height);
  let [count, sumX, sumY] = [0, 0, 0];
  for (let at = 0; at < pixels.length; at++) {
    const [x, y] = [low[0] + (at % width) * pixelMm, low[1] + Math.floor(at / width) * pixelMm];
    const voxel = applyAffine(toVoxel, add(add(scale(axes[0], x), scale(axes[1], y)), scale(normal, heightMm)));
    if (!tools.some(({ depth }) => depth(...voxel) > 0)) continue;
    [pixels[at], count, sumX, sumY] = [1, count + 1, sumX + x, sumY + y];
  }
  if (count === 0) return [];
  const inOutline = outlineDepth(pixels, width, height);
  const centre = [sumX / count, sumY / count] as const;
  const depthMm = (x: number, y: number) =>
    pixelMm * inOutline((x + centre[0] - low[0]) / pixelMm, (y + centre[1] - low[1]) / pixelMm);
  return [{ heightMm, halfMm: (strokes[0].disc?.thicknessMm ?? 0) / 2, centre, depthMm }];
}

/**
 * The solid through the discs of several slices, by shape-based interpolation (Raya and Udupa 1990). The outlines are
 * blended about their centroids, so two that do not overlap are still joined. Undefined with fewer than two slices.
 */
export function toolBetween(volume: Volume, grid: Grid, strokes: readonly Brush[]): Tool | undefined {
  const latest = strokes.findLast(({ disc }) => disc)?.disc;
  if (!latest) return undefined;
  const [normal, voxelMm] = [normalize(latest.normal), voxelSizeOf(grid.affine)];
  const slices = bySlice(strokes, normal, latest.thicknessMm / 2);
  const tools = slices.map((slice) => slice.map((stroke) => brushTool(volume, grid, stroke)));
  const sections = slices.flatMap((slice, at) => sectionOf(grid, normal, slice, tools[at]));
  if (sections.length < 2) return undefined;

  const [right, down] = axesInPlane(normal);
  const [first, last] = [sections[0], sections[sections.length - 1]];
  function depth(i: number, j: number, k: number): number {
    const pointMm = applyAffine(grid.affine, [i, j, k]);
    const heightMm = dot(pointMm, normal);
    const endMm = Math.min(heightMm - first.heightMm + first.halfMm, last.heightMm + last.halfMm - heightMm);
    if (endMm < -BAND_VOXELS * voxelMm) return -BAND_VOXELS;
    let next = 1;
    while (next + 1 < sections.length && sections[next].heightMm < heightMm) next++;
    const [a, b] = [sections[next - 1], sections[next]];
    const share = Math.min(Math.max((heightMm - a.heightMm) / (b.heightMm - a.heightMm), 0), 1);
    const x = dot(pointMm, right) - a.centre[0] - share * (b.centre[0] - a.centre[0]);
    const y = dot(pointMm, down) - a.centre[1] - share * (b.centre[1] - a.centre[1]);
    return Math.min((1 - share) * a.depthMm(x, y) + share * b.depthMm(x, y), endMm) / voxelMm;
  }
  return {
    box: tools
      .flat()
      .map(({ box }) => box)
      .reduce(uniteBoxes),
    depth,
  };
}
