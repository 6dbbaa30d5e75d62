import { computed, type Ref } from 'vue';
import { PLANES } from '../../../src-core/host/protocol/project';
import { add, dot, pointAt, scale, subtract } from '../../../src-core/volume/vec3';
import type { Figure } from '../../figures/figure';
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
import type { SolidFigure } from './figure-meshes';
import { castRay } from './pick';
import type { ClipPlane, SceneContent } from './scene-renderer';

/** The cut lies this far in front of its slice, in voxels, so that the slice itself is kept. */
const CLIP_MARGIN_VOXELS = 0.02;

const isSolid = (figure: Figure): figure is SolidFigure => figure.kind !== 'sketch';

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
    () => {
      const { low = 0, high = 1 } = scan.summary?.histogram ?? {};
      return view.shows('volume') ? { low, high } : undefined;
    },
    { label: 'Preparing the volume rendering' },
  ).answer;

  const volume = computed((): SceneContent['volume'] => {
    if (!reduced.value || !scan.grid) return undefined;
    const { low, high } = reduced.value.params;
    const threshold = view.threshold ?? scan.summary?.histogram.threshold ?? low;
    return { grid: scan.grid, ...reduced.value.value, threshold: (threshold - low) / (high - low) };
  });

  const planes = computed(() => {
    const pictures: SceneContent['planes'] = {};
    for (const name of view.shows('planes') ? PLANES : []) {
      const picture = slices.pictureOf(name);
      if (!picture || !scan.planes) continue;
      const cornersMm = Float32Array.from(sliceCorners(scan.planes[name], picture.index).flat());
      pictures[name] = { image: picture.image, cornersMm };
    }
    return pictures;
  });

  const clip = computed((): ClipPlane | undefined => {
    if (!view.clip || !scan.planes) return undefined;
    const { inward } = scan.planes[view.clip];
    const away = scale(inward, dot(subtract(view.cursorMm, eyeOf(view.camera)), inward) < 0 ? -1 : 1);
    return [...away, CLIP_MARGIN_VOXELS * scan.voxelMm - dot(away, view.cursorMm)];
  });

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
      return found ? [{ t: found.t, mesh: undefined }] : [];
    });
    const nearest = [...onMeshes, ...onPlanes].sort((a, b) => a.t - b.t).at(0);
    return nearest && { positionMm: pointOf(nearest.t), projection: projection.value, mesh: nearest.mesh };
  }

  return { content, projection, hitAt };
}
