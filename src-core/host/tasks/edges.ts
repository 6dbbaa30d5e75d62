import { detectEdges } from '../../edges/detect-edges';
import { edgePoints } from '../../edges/edge-points';
import type { EdgeMap, EdgeSettings } from '../../edges/types';
import type { SliceAddress } from '../protocol/slices';
import { reslice } from '../viewer/reslice';
import type { TaskContext } from './context';

/** More points than these hide each other. */
const MOST_POINTS = 120_000;

type Given = Partial<EdgeSettings>;

let latest: { key: string; map: EdgeMap } | undefined;

async function mapFor(edges: Given, { volume, progress }: TaskContext): Promise<EdgeMap> {
  const key = [edges.sigmaMm, edges.low, edges.high].join();
  if (latest?.key !== key) {
    latest = undefined;
    latest = { key, map: await detectEdges(volume, { ...edges, progress }) };
  }
  return latest.map;
}

/** Finds the edges of the whole scan, and keeps them for `slice`. */
export async function detect({ edges }: { edges: Given }, context: TaskContext) {
  const map = await mapFor(edges, context);
  return { edgeVoxels: map.edgeVoxels, pointsMm: edgePoints(map, MOST_POINTS) };
}

export async function slice({ edges, ...address }: SliceAddress & { edges: Given }, context: TaskContext) {
  return reslice((await mapFor(edges, context)).volume, address, 'nearest');
}
