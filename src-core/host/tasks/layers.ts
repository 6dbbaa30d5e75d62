import { edgeLayer, sliceBox } from '../../edges/edge-layer';
import { resolveEdgeSettings } from '../../edges/settings';
import type { EdgeLayer, EdgeSettings } from '../../edges/types';
import { axesAcross, type SliceAddress, type SliceValues } from '../protocol/slices';
import { isOwnSlice, resliceBoxes } from '../viewer/reslice';
import { classify, followChains } from '../viewer/threshold-slice';
import type { TaskContext } from './context';

/** The last slice asked for along each axis. Once it is asked for again, as under a threshold's slider, it is thinned. */
const latest: { index: number; sigmaMm: number; thinned?: Float32Array }[] = [];

/** The settings in force, given or chosen. */
export const settings = (given: Partial<EdgeSettings>, { volume }: TaskContext) => resolveEdgeSettings(volume, given);

/** One stage of the edge detector on one slice, computed there alone. */
export function slice(
  { layer, edges, ...address }: SliceAddress & { layer: EdgeLayer; edges: Partial<EdgeSettings> },
  { volume }: TaskContext,
): SliceValues {
  const { axis, index } = address;
  const inForce = resolveEdgeSettings(volume, edges);
  const compute = (wanted: EdgeLayer) => edgeLayer(volume, wanted, sliceBox(volume, axis, index), inForce);

  function values() {
    if (!isOwnSlice(volume, address))
      return resliceBoxes(volume, address, (box) => edgeLayer(volume, layer, box, inForce));
    if (layer !== 'classified' && layer !== 'edges') return compute(layer);
    if (latest[axis]?.index !== index || latest[axis].sigmaMm !== inForce.sigmaMm) {
      latest[axis] = { index, sigmaMm: inForce.sigmaMm };
      return new Uint8Array(compute(layer));
    }
    const classes = classify((latest[axis].thinned ??= compute('thinned')), inForce);
    return layer === 'edges' ? followChains(classes, volume.size[axesAcross(axis)[0]]) : classes;
  }
  return { stored: values(), slope: 1, intercept: 0 };
}
