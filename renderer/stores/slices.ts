import { defineStore } from 'pinia';
import { computed } from 'vue';
import { PLANES, type Layer, type Plane } from '../../src-core/host/protocol/project';
import { axesAcross, type SliceAddress, type SliceValues } from '../../src-core/host/protocol/slices';
import { add, type Vec3 } from '../../src-core/volume/vec3';
import { voxelToWorld, worldToVoxel } from '../../src-core/volume/volume';
import { fromHex } from '../figures/colours';
import { colourSlice, GREYS, INVERTED_GREYS, paletteOf, withOverlay, type Palette } from '../views/slice/slice-image';
import { unitAlong } from '../views/slice/slice-plane';
import { EDGE_COLOUR, useEdgeStore } from './edges';
import { useLatest } from './latest';
import { useScanStore } from './scan';
import { useSliceOverlayStore, type ViewSlice } from './slice-overlays';
import { useSurfaceStore } from './surfaces';
import { useViewStore } from './view';

export const WEAK_EDGE_COLOUR = '#f2a65a';
export const SPEED_COLOUR = '#4f9be8';
/** A gradient is white at this many times the high threshold. */
const WHITE_OVER_HIGH = 2.5;

/** The layers that lie over the scan, with a colour for each of their stored bytes. */
const OVERLAYS: Partial<Record<Layer, Palette>> = {
  classified: paletteOf((kind) => [...fromHex(kind === 1 ? WEAK_EDGE_COLOUR : EDGE_COLOUR), 220]),
  edges: paletteOf(() => [...fromHex(EDGE_COLOUR), 220]),
  speed: paletteOf((speed) => [...fromHex(SPEED_COLOUR), 40 + speed / 2]),
};

const widthOf = ({ grid, axis }: ViewSlice) => grid.size[axesAcross(axis)[0]];

/** The pixel of a slice that lies in front of a point, or behind it. */
function pixelAt({ grid, axis }: ViewSlice, pointMm: Vec3): number | undefined {
  const voxel = worldToVoxel(grid, pointMm).map(Math.round);
  const [u, v] = axesAcross(axis);
  const isWithin = [u, v].every((each) => voxel[each] >= 0 && voxel[each] < grid.size[each]);
  return isWithin ? voxel[u] + grid.size[u] * voxel[v] : undefined;
}

/** The three slices through the crosshair, fetched and coloured. The slice views and the 3D view share them. */
export const useSliceStore = defineStore('slices', () => {
  const [scan, view, edges, surfaces] = [useScanStore(), useViewStore(), useEdgeStore(), useSurfaceStore()];
  const overlays = useSliceOverlayStore();

  function follow(name: Plane) {
    const at = <Extra>(wanted: boolean, extra: Extra) => {
      const place = wanted ? overlays.addressInSight(name) : undefined;
      return place && { ...place, ...extra };
    };
    const label = 'Computing the slice';
    const inShown = { label, scan: () => scan.shownId };
    const mapped = () => view.layer === 'edges' && edges.edgeVoxels !== undefined;
    const voxels = useLatest('viewer.slice', () => at(true, { slab: view.slab }), inShown).answer;
    const preview = useLatest(
      'layers.slice',
      () =>
        view.layer === 'scan' || view.layer === 'speed'
          ? undefined
          : at(true, { layer: view.layer, edges: edges.given }),
      inShown,
    ).answer;
    const exact = useLatest('edges.slice', () => at(mapped(), { edges: edges.given }), inShown).answer;
    const speed = useLatest(
      'speed.slice',
      () => at(view.layer === 'speed' && surfaces.settings.seedsMm.length > 0, { hints: surfaces.settings }),
      { label },
    ).answer;

    const layered = computed(() => {
      if (view.layer === 'speed') return speed.value;
      return exact.value ?? (preview.value?.params.layer === view.layer ? preview.value : undefined);
    });

    type Answer = { params: SliceAddress; value: SliceValues };
    function pictured({ params, value }: Answer, range: readonly number[], greys: Palette) {
      const slice = params as ViewSlice;
      return { slice, image: colourSlice(value, widthOf(slice), range, greys) };
    }
    function windowed(answer: Answer) {
      const { level, width } = view.window;
      return pictured(
        answer,
        [level - width / 2, level + width / 2],
        scan.summary?.whiteIsLow ? INVERTED_GREYS : GREYS,
      );
    }

    const grey = computed(() => {
      if (!layered.value || OVERLAYS[view.layer]) return voxels.value && windowed(voxels.value);
      if (view.layer === 'smoothed') return windowed(layered.value);
      return pictured(layered.value, [0, WHITE_OVER_HIGH * (edges.inForce?.high || view.window.width)], GREYS);
    });

    const picture = computed(() => {
      if (!grey.value) return undefined;
      const [classes, palette] = [layered.value?.value.stored, OVERLAYS[view.layer]];
      const { slice, image } = grey.value;
      // While a plane turns, an answer for its former size may still be at hand.
      const tints = [...overlays.tintsOf(name), ...(classes && palette ? [{ classes, palette }] : [])].filter(
        (tint) => tint.classes.length === image.width * image.height,
      );
      return { slice, image: tints.reduce((below, tint) => withOverlay(below, tint.classes, tint.palette), image) };
    });

    /** The layer's value at a point, if that lies in this slice. */
    function layerAt(pointMm: Vec3): number | undefined {
      if (!layered.value) return undefined;
      const [slice, { stored, slope, intercept }] = [layered.value.params as ViewSlice, layered.value.value];
      const pixel = pixelAt(slice, pointMm);
      const isInSlice = Math.abs(worldToVoxel(slice.grid, pointMm)[slice.axis] - slice.index) <= 0.5;
      return pixel !== undefined && isInSlice ? slope * stored[pixel] + intercept : undefined;
    }

    /** Where the voxel lies that a slab's maximum or minimum shows at a point. Otherwise the point itself. */
    function seenAt(pointMm: Vec3): Vec3 {
      const [slice, depths] = [voxels.value?.params as ViewSlice, voxels.value?.value.depths];
      const depth = depths?.[pixelAt(slice, pointMm) ?? -1];
      return depth
        ? voxelToWorld(slice.grid, add(worldToVoxel(slice.grid, pointMm), unitAlong(slice.axis, depth)))
        : pointMm;
    }
    return { picture, layerAt, seenAt };
  }

  const followers = PLANES.map(follow);
  return {
    pictureOf: (name: Plane) => followers[PLANES.indexOf(name)].picture.value,
    seenAt: (name: Plane, pointMm: Vec3) => followers[PLANES.indexOf(name)].seenAt(pointMm),
    layerAt: (pointMm: Vec3) => followers.map(({ layerAt }) => layerAt(pointMm)).find((value) => value !== undefined),
  };
});
