import { computed, type Ref } from 'vue';
import { PLANES } from '../../../src-core/host/protocol/project';
import { add, dot, pointAt, scale, subtract } from '../../../src-core/volume/vec3';
import { containsVoxel, worldToVoxel } from '../../../src-core/volume/volume';
import { renderedRange, transferTable } from '../../contrast/transfer-function';
import type { Figure, MeshFigure } from '../../figures/figure';
import { useFigureStore } from '../../figures/store';
import type { Hit } from '../../pointer/pointer-tool';
import { useLatest } from '../../stores/latest';
import { useScanStore } from '../../stores/scan';
import { useSliceStore } from '../../stores/slices';
import { useViewStore } from '../../stores/view';
import type { ViewSize } from '../drawing';
import type { ScreenPoint } from '../projection';
import { SLICE_TRIANGLES, sliceCorners } from '../slice/slice-plane';
import { eyeOf, sceneProjection } from './camera';
import { capOf } from './cap';
import type { SolidFigure } from './figure-meshes';
import { castRay } from './pick';
import type { ClipPlane, SceneContent } from './scene-renderer';

/** The cut lies this far in front of its slice, in voxels, so that the slice itself is kept. */
const CLIP_MARGIN_VOXELS = 0.02;

const isSolid = (figure: Figure): figure is SolidFigure =>
  figure.kind !== 'sketch' && (figure.kind !== 'mesh' || figure.inScene !== false);
const isOpaqueMesh = (figure: Figure): figure is MeshFigure => figure.kind === 'mesh' && (figure.opacity ?? 1) === 1;

/** What the 3D view shows, gathered from the stores, and what lies under a point of it. */
export function useSceneContent(size: Readonly<Ref<ViewSize>>) {
  const [scan, view, slices, figureStore] = [useScanStore(), useViewStore(), useSliceStore(), useFigureStore()];
  const projection = computed(() => sceneProjection(view.camera, size.value));

  const figures = computed<readonly SolidFigure[]>((former) => {
    const next = figureStore.all.filter(isSolid);
    return former?.length === next.length && former.every((figure, at) => figure === next[at]) ? former : next;
  });

  const reduced = useLatest(
    'overview.reduced',
    () => (view.shows('volume') && scan.summary ? renderedRange(view.transferFunction, scan.summary) : undefined),
    { label: 'Preparing the volume rendering', scan: () => scan.shownId },
  ).answer;

  const volume = computed((): SceneContent['volume'] => {
    if (!reduced.value || !scan.grid) return undefined;
    return {
      grid: scan.grid,
      ...reduced.value.value,
      transfer: transferTable(view.transferFunction, reduced.value.params),
    };
  });

  const planes = computed(() => {
    const pictures: SceneContent['planes'] = {};
    for (const name of view.shows('planes') ? PLANES : []) {
      const picture = slices.pictureOf(name);
      if (!picture) continue;
      const cornersMm = Float32Array.from(sliceCorners(picture.slice, picture.slice.index).flat());
      pictures[name] = { image: picture.image, cornersMm };
    }
    return pictures;
  });

  const clip = computed<ClipPlane | undefined>((former) => {
    if (!view.clip || !view.planes) return undefined;
    const { inward } = view.planes[view.clip];
    const away = scale(inward, dot(subtract(view.cursorMm, eyeOf(view.camera)), inward) < 0 ? -1 : 1);
    const plane: ClipPlane = [...away, CLIP_MARGIN_VOXELS * scan.voxelMm - dot(away, view.cursorMm)];
    // The camera moves far more often than it changes sides, and the cut faces are dear to draw.
    return String(former) === String(plane) ? former : plane;
  });
  const cap = computed(() => clip.value && capOf(figures.value.filter(isOpaqueMesh), clip.value));

  const content = computed(
    (): SceneContent | undefined =>
      scan.extent && {
        size: size.value,
        camera: view.camera,
        extent: scan.extent,
        figures: figures.value,
        planes: planes.value,
        volume: volume.value,
        clip: clip.value,
        cap: cap.value,
      },
  );

  function hitAt(at: ScreenPoint): Hit | undefined {
    const eye = eyeOf(view.camera);
    const ray = subtract(projection.value.toWorld(at, view.camera.targetMm), eye);
    const pointOf = (t: number) => add(eye, scale(ray, t));
    const admits = (t: number) => !clip.value || dot(pointAt(clip.value, 0), pointOf(t)) + clip.value[3] >= 0;
    const onMeshes = figures.value.flatMap((figure) => {
      if (figure.kind !== 'mesh') return [];
      const found = castRay(figure.positionsMm, figure.triangles, eye, ray, admits);
      return found ? [{ t: found.t, mesh: { figure, triangle: found.triangle } }] : [];
    });
    const onPlanes = Object.values(planes.value).flatMap(({ cornersMm }) => {
      const found = castRay(cornersMm, SLICE_TRIANGLES, eye, ray, admits);
      // An oblique slice reaches beyond the scan, and is not drawn there.
      const isDrawn = found && scan.grid && containsVoxel(scan.grid, worldToVoxel(scan.grid, pointOf(found.t)));
      return isDrawn ? [{ t: found.t, mesh: undefined }] : [];
    });
    const nearest = [...onMeshes, ...onPlanes].sort((a, b) => a.t - b.t).at(0);
    return nearest && { positionMm: pointOf(nearest.t), projection: projection.value, mesh: nearest.mesh };
  }

  return { content, projection, hitAt };
}
