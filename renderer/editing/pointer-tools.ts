import { defineStore } from 'pinia';
import { computed, markRaw, shallowRef, watch } from 'vue';
import type { Brush, Cut, Edit } from '../../src-core/region/edits/types';
import { affineColumn } from '../../src-core/volume/affine';
import { distance, length, scale, subtract, type Vec3 } from '../../src-core/volume/vec3';
import { useFigures } from '../figures/store';
import { usePointerStore, type Hit, type PointerTool } from '../pointer/pointer-tool';
import { useScanStore } from '../stores/scan';
import { SURFACE_COLOURS, useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import { useWorkspaceStore } from '../stores/workspace';
import { drawBrushRim, drawEdit } from './edit-sketch';
import { useEditingStore } from './store';

const BRUSH_VOXELS = 8;
/** A drag adds a point to a stroke after this share of its radius, and to a loop after this many pixels. */
const STROKE_STEP = 0.25;
const LOOP_STEP_PX = 3;
/** The smoothing brush evens out bumps of this share of its diameter. */
const SMOOTHED_SHARE = 0.4;

/** The tools that edit a surface in the views, with their options. Each stays in hand until another is taken. */
export const useEditToolStore = defineStore('edit-tools', () => {
  const [editing, pointer, view, scan] = [useEditingStore(), usePointerStore(), useViewStore(), useScanStore()];
  const surfaces = useSurfaceStore();
  const chosenDiameterMm = shallowRef<number>();
  watch(
    () => scan.current?.reference.path,
    () => (chosenDiameterMm.value = undefined),
  );
  const diameterMm = computed({
    get: () => chosenDiameterMm.value ?? Number((BRUSH_VOXELS * scan.voxelMm).toPrecision(2)),
    set: (mm: number | undefined) => (chosenDiameterMm.value = mm || undefined),
  });
  const brushShape = shallowRef<'Disc' | 'Ball'>('Disc');
  const followEdges = shallowRef(false);
  const cutRemoves = shallowRef<'Inside' | 'Outside'>('Inside');
  const cutDepth = shallowRef<'All slices' | 'This slice'>('All slices');

  const draft = shallowRef<Edit>();
  const rim = shallowRef<Hit>();
  useFigures(() => [
    {
      kind: 'sketch',
      draw(pen) {
        const colour = surfaces.active?.colour ?? SURFACE_COLOURS[0];
        for (const edit of [...editing.pending, ...(draft.value ? [draft.value] : [])]) drawEdit(pen, edit, colour);
        const isInSight = rim.value?.projection.view === pen.projection.view && (pointer.hoverMm || draft.value);
        if (rim.value && isInSight) drawBrushRim(pen, rim.value.positionMm, diameterMm.value / 2);
      },
    },
  ]);

  function sliceOf({ projection }: Hit): Brush['disc'] {
    const plane = projection.view === 'scene' ? undefined : view.planes?.[projection.view];
    return plane && { normal: projection.inward, thicknessMm: length(affineColumn(plane.grid.affine, plane.axis)) };
  }

  /** Collects the points of a drag, and makes an edit of them. */
  function dragTool(
    id: string,
    hint: string,
    isFar: (from: Vec3, hit: Hit) => boolean,
    editOf: (points: Vec3[], start: Hit) => Edit | undefined,
  ): PointerTool {
    let points: Vec3[] = [];
    function leave(): void {
      points = [];
      draft.value = rim.value = undefined;
    }
    return {
      id,
      hint,
      leave,
      drag(hit, start) {
        if (points.length === 0) points = [start.positionMm];
        if (isFar(points[points.length - 1], hit)) points = [...points, hit.positionMm];
        draft.value = editOf([...points, hit.positionMm], start);
        rim.value &&= hit;
      },
      release(hit, start) {
        const edit = editOf([...points, hit.positionMm], start);
        leave();
        if (edit) return editing.apply(edit);
      },
    };
  }

  function brushTool(id: string, hint: string, editOf: (pointsMm: Vec3[], start: Hit) => Edit): PointerTool {
    const isFar = (from: Vec3, hit: Hit) => distance(from, hit.positionMm) > (STROKE_STEP * diameterMm.value) / 2;
    return {
      ...dragTool(id, hint, isFar, editOf),
      click: (hit) => editing.apply(editOf([hit.positionMm], hit)),
      hover: (hit) => void (rim.value = hit),
    };
  }

  const brushEdit = (kind: Brush['kind']) => (pointsMm: Vec3[], start: Hit) => ({
    kind,
    pointsMm,
    radiusMm: diameterMm.value / 2,
    disc: brushShape.value === 'Disc' ? sliceOf(start) : undefined,
    followEdges: followEdges.value || undefined,
  });

  function cutEdit(loopMm: Vec3[], start: Hit): Cut | undefined {
    const { targetMm, forward, distanceMm } = view.camera;
    const slice = sliceOf(start);
    if (loopMm.length < 4) return undefined;
    return {
      kind: 'cut',
      loopMm,
      direction: start.projection.inward,
      eyeMm: slice ? undefined : subtract(targetMm, scale(forward, distanceMm)),
      removes: cutRemoves.value === 'Inside' ? 'inside' : 'outside',
      thicknessMm: cutDepth.value === 'This slice' ? slice?.thicknessMm : undefined,
    };
  }
  function isFarOnScreen(from: Vec3, { positionMm, projection }: Hit): boolean {
    const [a, b] = [from, positionMm].map(projection.toScreen);
    return Math.hypot(a[0] - b[0], a[1] - b[1]) > LOOP_STEP_PX;
  }

  const pieceTool = (kind: 'keep-piece' | 'remove-piece', hint: string): PointerTool => ({
    id: kind,
    hint,
    click: ({ positionMm }) => editing.apply({ kind, pointMm: positionMm }),
  });

  const tools = markRaw({
    brush: brushTool('brush', 'Drag to add to the surface. [ and ] change the size.', brushEdit('paint')),
    eraser: brushTool('eraser', 'Drag to take away from the surface. [ and ] change the size.', brushEdit('erase')),
    scissors: {
      ...dragTool('scissors', 'Draw a loop on a slice or in the 3D view.', isFarOnScreen, cutEdit),
      drawsInAir: true,
    },
    smooth: brushTool('smooth', 'Drag over a rough place to smooth it. [ and ] change the size.', (pointsMm) => ({
      kind: 'smooth',
      sizeMm: SMOOTHED_SHARE * diameterMm.value,
      stroke: { pointsMm, radiusMm: diameterMm.value / 2 },
    })),
    keepPiece: pieceTool('keep-piece', 'Click the piece to keep. All others go.'),
    removePiece: pieceTool('remove-piece', 'Click a piece to remove it.'),
  });
  watch(
    () => Object.values(tools).some((tool) => tool === pointer.tool),
    (isInHand) => isInHand && (useWorkspaceStore().panel = 'edit'),
  );
  const resize = (factor: number) => void (diameterMm.value = Number((factor * diameterMm.value).toPrecision(2)));

  return { tools, diameterMm, brushShape, followEdges, cutRemoves, cutDepth, resize };
});
