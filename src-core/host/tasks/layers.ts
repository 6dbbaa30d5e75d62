import { edgeLayer, sliceBox } from '../../edges/edge-layer';
import { resolveEdgeSettings } from '../../edges/settings';
import type { EdgeLayer, EdgeSettings } from '../../edges/types';
import type { SliceAddress, SliceValues } from '../protocol/slices';
import type { TaskContext } from './context';

/** The settings in force, given or chosen. */
export const settings = (given: Partial<EdgeSettings>, { volume }: TaskContext) => resolveEdgeSettings(volume, given);

/** One stage of the edge detector on one slice, computed there alone. */
export function slice(
  { axis, index, layer, edges }: SliceAddress & { layer: EdgeLayer; edges: Partial<EdgeSettings> },
  { volume }: TaskContext,
): SliceValues {
  const values = edgeLayer(volume, layer, sliceBox(volume, axis, index), resolveEdgeSettings(volume, edges));
  return {
    stored: layer === 'classified' || layer === 'edges' ? new Uint8Array(values) : values,
    slope: 1,
    intercept: 0,
  };
}
