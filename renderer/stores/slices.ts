import { defineStore } from 'pinia';
import { computed } from 'vue';
import { PLANES, type Layer, type Plane } from '../../src-core/host/protocol/project';
import { axesAcross, type SliceAddress, type SliceValues } from '../../src-core/host/protocol/slices';
import type { Vec3 } from '../../src-core/volume/vec3';
import { worldToVoxel } from '../../src-core/volume/volume';
import { fromHex } from '../figures/colours';
import { colourSlice, GREYS, INVERTED_GREYS, layOver, paletteOf } from '../views/slice/slice-image';
import { EDGE_COLOUR, useEdgeStore } from './edges';
import { useLatest } from './latest';
import { useScanStore } from './scan';
import { useSurfaceStore } from './surfaces';
import { useViewStore } from './view';

export const WEAK_EDGE_COLOUR = '#f2a65a';
export const SPEED_COLOUR = '#4f9be8';
/** A gradient is white at this many times the high threshold. */
const WHITE_OVER_HIGH = 2.5;

const CLEAR = [0, 0, 0, 0];
/** Spread over the values 0 to 2, of which 1 is a weak edge and 2 a strong one. */
const CANDIDATES = paletteOf((level) =>
  level ? [...fromHex(level < 255 ? WEAK_EDGE_COLOUR : EDGE_COLOUR), 220] : CLEAR,
);
const EDGES = paletteOf((level) => (level ? [...fromHex(EDGE_COLOUR), 220] : CLEAR));
const SPEEDS = paletteOf((level) => (level ? [...fromHex(SPEED_COLOUR), 40 + level / 2] : CLEAR));

const OVERLAYS: Partial<Record<Layer, { range: number[]; palette: Uint32Array }>> = {
  classified: { range: [0, 2], palette: CANDIDATES },
  edges: { range: [0, 1], palette: EDGES },
  speed: { range: [0, 1], palette: SPEEDS },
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
      return wanted && place ? { ...place, ...extra } : undefined;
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

    const picture = computed(() => {
      if (!voxels.value || !plane.value) return undefined;
      const { width } = plane.value;
      const { level, width: span } = view.window;
      const windowed = (values: SliceValues) =>
        colourSlice(
          values,
          width,
          [level - span / 2, level + span / 2],
          scan.summary?.whiteIsLow ? INVERTED_GREYS : GREYS,
        );
      const overlay = OVERLAYS[view.layer];
      if (layered.value && !overlay) {
        const { params, value } = layered.value;
        const white = WHITE_OVER_HIGH * (edges.inForce?.high || span);
        return {
          index: params.index,
          image: view.layer === 'smoothed' ? windowed(value) : colourSlice(value, width, [0, white], GREYS),
        };
      }
      const image = windowed(voxels.value.value);
      if (layered.value && overlay)
        layOver(image, colourSlice(layered.value.value, width, overlay.range, overlay.palette));
      return { index: voxels.value.params.index, image };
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
