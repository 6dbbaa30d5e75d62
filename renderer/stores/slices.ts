import { defineStore } from 'pinia';
import { computed } from 'vue';
import { PLANES, type Layer, type Plane } from '../../src-core/host/protocol/project';
import { axesAcross, type SliceAddress, type SliceValues } from '../../src-core/host/protocol/slices';
import type { Vec3 } from '../../src-core/volume/vec3';
import { worldToVoxel } from '../../src-core/volume/volume';
import { fromHex } from '../figures/colours';
import { colourSlice, GREYS, INVERTED_GREYS, paletteOf, withOverlay, type Palette } from '../views/slice/slice-image';
import { EDGE_COLOUR, useEdgeStore } from './edges';
import { useLatest } from './latest';
import { useScanStore } from './scan';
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

/** The three slices through the crosshair, fetched and coloured. The slice views and the 3D view share them. */
export const useSliceStore = defineStore('slices', () => {
  const [scan, view, edges, surfaces] = [useScanStore(), useViewStore(), useEdgeStore(), useSurfaceStore()];
  const cursorVoxel = computed(() => scan.grid && worldToVoxel(scan.grid, view.cursorMm).map(Math.round));

  function follow(name: Plane) {
    const plane = computed(() => scan.planes?.[name]);
    const address = (): SliceAddress | undefined => {
      if (!plane.value || !cursorVoxel.value) return undefined;
      const { axis, grid } = plane.value;
      return { axis, index: Math.min(Math.max(cursorVoxel.value[axis], 0), grid.size[axis] - 1) };
    };
    const at = <Extra>(wanted: boolean, extra: Extra) => {
      const place = address();
      const inSight = !view.enlarged || view.enlarged === name || (view.enlarged === 'scene' && view.shows('planes'));
      return wanted && inSight && place ? { ...place, ...extra } : undefined;
    };
    const label = 'Computing the slice';
    const mapped = () => view.layer === 'edges' && edges.edgeVoxels !== undefined;
    const voxels = useLatest('viewer.slice', address, { label }).answer;
    const preview = useLatest(
      'layers.slice',
      () =>
        view.layer === 'scan' || view.layer === 'speed'
          ? undefined
          : at(true, { layer: view.layer, edges: edges.given }),
      { label },
    ).answer;
    const exact = useLatest('edges.slice', () => at(mapped(), { edges: edges.given }), { label }).answer;
    const speed = useLatest(
      'speed.slice',
      () => at(view.layer === 'speed' && surfaces.settings.seedsMm.length > 0, { hints: surfaces.settings }),
      { label },
    ).answer;

    const layered = computed(() => {
      if (view.layer === 'speed') return speed.value;
      return exact.value ?? (preview.value?.params.layer === view.layer ? preview.value : undefined);
    });

    function windowed(values: SliceValues): ImageData {
      const { level, width } = view.window;
      const greys = scan.summary?.whiteIsLow ? INVERTED_GREYS : GREYS;
      return colourSlice(values, plane.value?.width ?? 1, [level - width / 2, level + width / 2], greys);
    }
    const plain = computed(
      () => voxels.value && { index: voxels.value.params.index, image: windowed(voxels.value.value) },
    );

    const picture = computed(() => {
      if (!layered.value || !plane.value) return plain.value;
      const [{ params, value }, overlay] = [layered.value, OVERLAYS[view.layer]];
      if (overlay)
        return plain.value && { ...plain.value, image: withOverlay(plain.value.image, value.stored, overlay) };
      if (view.layer === 'smoothed') return { index: params.index, image: windowed(value) };
      const white = WHITE_OVER_HIGH * (edges.inForce?.high || view.window.width);
      return { index: params.index, image: colourSlice(value, plane.value.width, [0, white], GREYS) };
    });

    /** The scan's value and the layer's at a voxel, if it is in this slice. */
    function valuesAt(voxel: Vec3) {
      const [inScan, inLayer] = [voxels.value, layered.value].map((slice) => {
        if (!slice || !plane.value || slice.params.index !== voxel[slice.params.axis]) return undefined;
        const [u, v] = axesAcross(slice.params.axis).map((axis) => voxel[axis]);
        return slice.value.slope * slice.value.stored[u + plane.value.width * v] + slice.value.intercept;
      });
      return inScan === undefined ? undefined : { inScan, inLayer };
    }
    return { picture, valuesAt };
  }

  const followers = PLANES.map(follow);
  return {
    pictureOf: (name: Plane) => followers[PLANES.indexOf(name)].picture.value,
    valuesAt: (voxel: Vec3) => followers.map(({ valuesAt }) => valuesAt(voxel)).find(Boolean),
  };
});
