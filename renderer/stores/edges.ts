import { defineStore } from 'pinia';
import { computed } from 'vue';
import type { EdgeSettings } from '../../src-core/host/protocol/project';
import { useFigures } from '../figures/store';
import { useDocumentStore } from './document';
import { useLatest } from './latest';
import { useScanStore } from './scan';
import { useSurfaceStore } from './surfaces';
import { useViewStore } from './view';
import { useWorkspaceStore } from './workspace';

export const EDGE_COLOUR = '#5ff0d8';
const EDIT = 'Change edge settings';
/** The whole map takes a byte a voxel, so in a larger scan it is made only for the edge points. */
const MOST_VOXELS_UNASKED = 2 ** 27;

/** The edge detector's settings, and its result on the whole scan. */
export const useEdgeStore = defineStore('edges', () => {
  const [document, scan, view, workspace] = [useDocumentStore(), useScanStore(), useViewStore(), useWorkspaceStore()];
  const surfaces = useSurfaceStore();
  const stopSurface = computed(() => surfaces.settings.stopAt === 'edges');
  /** A surface that stops at the edges keeps its own settings, and the map that is shown is then its map. */
  const given = computed(() => (stopSurface.value ? (surfaces.settings.edges ?? {}) : document.content.edges));

  function change(edges: EdgeSettings): void {
    const owner = stopSurface.value ? surfaces.active : undefined;
    document.edit(EDIT, (content) => ({
      edges,
      surfaces: content.surfaces.map((each) =>
        each === owner ? { ...each, settings: { ...each.settings, edges } } : each,
      ),
    }));
  }

  /** The hints that choose a region by its intensities have no say over the edges. */
  function chooseStop(atEdges: boolean): void {
    if (!atEdges) return surfaces.changeSettings('Stop at the region', { stopAt: undefined, edges: undefined });
    const unused = { range: undefined, candidate: undefined, sigmaMm: undefined };
    surfaces.changeSettings('Stop at the edges', { ...unused, stopAt: 'edges', edges: given.value });
    if (view.layer === 'scan') view.layer = 'edges';
  }

  const resolved = useLatest(
    'layers.settings',
    () => (workspace.panel === 'edges' || view.layer !== 'scan' ? given.value : undefined),
    { label: 'Choosing thresholds', scan: () => scan.shownId },
  ).answer;

  const wantsMap = computed(() => {
    const voxels = scan.grid?.size.reduce((product, side) => product * side) ?? 0;
    return (
      document.ongoingEdit !== EDIT &&
      (view.shows('edgePoints') || (view.layer === 'edges' && voxels <= MOST_VOXELS_UNASKED))
    );
  });
  const map = useLatest('edges.detect', () => (wantsMap.value ? { edges: given.value } : undefined), {
    label: 'Finding edges',
    cancelOutdated: true,
    scan: () => scan.shownId,
  }).answer;

  useFigures(() =>
    map.value && view.shows('edgePoints')
      ? [{ kind: 'points', positionsMm: map.value.value.pointsMm, colour: '#3a9c8e', sizePx: 1, onSlices: false }]
      : [],
  );

  return {
    given,
    inForce: computed(() => resolved.value?.value),
    edgeVoxels: computed(() =>
      JSON.stringify(map.value?.params.edges) === JSON.stringify(given.value) ? map.value?.value.edgeVoxels : undefined,
    ),
    change,
    stopSurface,
    chooseStop,
  };
});
