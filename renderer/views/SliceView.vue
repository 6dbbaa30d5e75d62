<script setup lang="ts">
import { ElSlider } from 'element-plus';
import { computed, useTemplateRef, watch } from 'vue';
import { scale, type Vec3 } from '../../src-core/volume/vec3';
import { containsVoxel, worldToVoxel } from '../../src-core/volume/volume';
import { Pen } from '../figures/pen';
import { useFigureStore } from '../figures/store';
import { formatNumber } from '../format';
import { screenPoint, useGestures } from '../pointer/gestures';
import { useScanStore } from '../stores/scan';
import { useSliceStore } from '../stores/slices';
import { useViewStore } from '../stores/view';
import { clearedContext, drawOnChange, drawText, useViewSize } from './drawing';
import { describeSides, PLANE_COLOURS, planeTitle } from './orientation';
import type { ScreenPoint } from './projection';
import { drawCrosshair } from './slice/crosshair';
import { paintLetters, paintScaleBar, SlicePainter } from './slice/slice-painter';
import {
  indexThrough,
  SLAB_NAMES,
  slabThicknessMm,
  sliceProjection,
  unitAlong,
  type SlicePlane,
} from './slice/slice-plane';
import ViewFrame from './ViewFrame.vue';

const [LEAST_ZOOM, MOST_ZOOM] = [0.25, 200];
const KEY_ZOOM = 1.25;
const KEY_TURN = (5 * Math.PI) / 180;
/** A trackpad sends many small turns of the wheel; this many pixels of them make a slice. */
const WHEEL_PX = 40;

const { plane } = defineProps<{ plane: SlicePlane }>();
const [scan, view, slices, figures] = [useScanStore(), useViewStore(), useSliceStore(), useFigureStore()];
const canvas = useTemplateRef('canvas');
const size = useViewSize(canvas);
const title = computed(() => planeTitle(plane.name, view.isAnatomical));
const count = computed(() => plane.grid.size[plane.axis]);
const index = computed(() => indexThrough(plane, view.cursorMm));
const sliceNumber = computed(() => Math.min(Math.max(Math.round(index.value), 0), count.value - 1));
const zoom = computed(() => view.zooms[plane.name]);
/** Outlines are cut at the slice that is in sight, which follows the crosshair a moment later. */
const shownIndex = computed(() => {
  const slice = slices.pictureOf(plane.name)?.slice;
  return slice?.grid === plane.grid ? slice.index : index.value;
});
/** Says when the picture is anything but one of the scan's own slices. */
const caption = computed(() => {
  const { slab } = view;
  const projected = slab && `${SLAB_NAMES[slab.projection]} over ${formatNumber(slabThicknessMm(plane, slab), 3)} mm`;
  return [plane.oblique && 'Oblique', projected].filter(Boolean).join(' · ');
});
const projection = computed(() => sliceProjection(plane, shownIndex.value, zoom.value, size.value));

// The voxels have a canvas of their own, so that a moving crosshair or surface does not draw them again.
const voxels = useTemplateRef('voxels');
const painter = new SlicePainter();
drawOnChange(() => {
  const context = clearedContext(voxels.value, size.value);
  const picture = context && slices.pictureOf(plane.name);
  if (!context || !picture) return;
  context.imageSmoothingEnabled = view.shows('smooth') || plane.oblique;
  painter.paintImage(context, picture.image, picture.slice, projection.value);
});

let pen: Pen | undefined;
drawOnChange(() => {
  const context = clearedContext(canvas.value, size.value);
  if (!context) return;
  painter.paintFigures(context, figures.all, projection.value);
  pen = new Pen(context, size.value, projection.value);
  if (view.shows('crosshair')) drawCrosshair(pen, plane.name, size.value, projection.value);
  for (const figure of figures.all) if (figure.kind === 'sketch') figure.draw(pen);
  paintLetters(context, size.value, projection.value, view.isAnatomical);
  drawText(context, caption.value, [10, 12], { align: 'left', colour: '#e8b95a' });
  paintScaleBar(context, size.value, projection.value.pixelsPerMm, scan.summary?.spacingAssumed ?? false);
});

const pointAt = (at: ScreenPoint) => projection.value.toWorld(at, view.cursorMm);

function pan([dx, dy]: ScreenPoint): void {
  const [{ panMm }, { pixelsPerMm }] = [zoom.value, projection.value];
  view.setZoom(plane.name, { ...zoom.value, panMm: [panMm[0] - dx / pixelsPerMm, panMm[1] - dy / pixelsPerMm] });
}

function zoomAbout(factor: number, [x, y]: ScreenPoint): void {
  const fixed = pointAt([x, y]);
  view.setZoom(plane.name, {
    ...zoom.value,
    zoom: Math.min(Math.max(zoom.value.zoom * factor, LEAST_ZOOM), MOST_ZOOM),
  });
  const [movedX, movedY] = projection.value.toScreen(fixed);
  pan([x - movedX, y - movedY]);
}

// A crosshair that another view has moved out of sight is followed.
watch(
  () => view.cursorMm,
  (cursorMm) => {
    const [[x, y], { width, height }] = [projection.value.toScreen(cursorMm), size.value];
    const hidden = x < 0 || y < 0 || x > width || y > height;
    if (hidden && width > 0 && !canvas.value?.matches(':active')) pan([width / 2 - x, height / 2 - y]);
  },
);

const { listeners, cursor, click } = useGestures({
  pen: () => pen,
  hitAt(at) {
    const positionMm = pointAt(at);
    const inScan = [scan.grid, scan.byId(scan.clickId)?.summary.grid].every(
      (grid) => grid && containsVoxel(grid, worldToVoxel(grid, positionMm)),
    );
    return {
      positionMm,
      seenMm: slices.seenAt(plane.name, positionMm),
      projection: projection.value,
      outside: !inScan,
    };
  },
  navigate: (at) => view.moveCursor(pointAt(at)),
  pan,
  zoom: zoomAbout,
  toggleEnlarged: () => view.toggleEnlarged(plane.name),
});

const stepSlice = (by: number) => view.stepCursor(plane, unitAlong(plane.axis, by));

let wheelPx = 0;
function onWheel(event: WheelEvent): void {
  if (event.ctrlKey || event.metaKey) return zoomAbout(2 ** (-event.deltaY / 400), screenPoint(event));
  wheelPx += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : WHEEL_PX * event.deltaY;
  if (Math.abs(wheelPx) < WHEEL_PX) return;
  stepSlice(-Math.sign(wheelPx));
  wheelPx = 0;
}

function onKey(event: KeyboardEvent): void {
  const crosshair = projection.value.toScreen(view.cursorMm);
  const step = (direction: Vec3, sign: number) =>
    view.stepCursor(plane, scale(direction, event.shiftKey ? 10 * sign : sign));
  const actions: Record<string, (() => void) | undefined> = {
    ArrowLeft: () => (event.altKey ? view.turn(plane.name, -KEY_TURN) : step(plane.voxelRight, -1)),
    ArrowRight: () => (event.altKey ? view.turn(plane.name, KEY_TURN) : step(plane.voxelRight, 1)),
    ArrowUp: () => step(plane.voxelDown, -1),
    ArrowDown: () => step(plane.voxelDown, 1),
    PageUp: () => step(unitAlong(plane.axis), 1),
    PageDown: () => step(unitAlong(plane.axis), -1),
    '+': () => zoomAbout(KEY_ZOOM, crosshair),
    '=': () => zoomAbout(KEY_ZOOM, crosshair),
    '-': () => zoomAbout(1 / KEY_ZOOM, crosshair),
    Enter: () => click(crosshair, event),
  };
  const action = event.ctrlKey || event.metaKey ? undefined : actions[event.key];
  if (action) event.preventDefault();
  action?.();
}
</script>

<template>
  <ViewFrame :name="plane.name" :title :colour="PLANE_COLOURS[plane.name]">
    <template #controls>
      <ElSlider
        class="grow slices"
        size="small"
        :style="{ '--el-slider-main-bg-color': PLANE_COLOURS[plane.name] }"
        :model-value="sliceNumber"
        :max="Math.max(count - 1, 1)"
        :aria-label="`${title} slice number`"
        :show-tooltip="false"
        @input="stepSlice(Number($event) - sliceNumber)"
      />
      <span class="note count">{{ sliceNumber }} / {{ count - 1 }}</span>
    </template>
    <canvas ref="voxels" aria-hidden="true" />
    <canvas
      ref="canvas"
      tabindex="0"
      role="img"
      :aria-label="`${title} slice: ${describeSides(plane, view.isAnatomical)}`"
      :style="{ cursor }"
      v-on="listeners"
      @wheel.prevent="onWheel"
      @keydown="onKey"
    />
  </ViewFrame>
</template>

<style scoped>
html.dark .slices {
  --el-slider-height: 2px;
  --el-slider-button-size: 9px;
  --el-slider-button-wrapper-size: 24px;
  --el-slider-button-wrapper-offset: -12px;
}

.slices :deep(.el-slider__bar) {
  display: none;
}

.slices :deep(.el-slider__button) {
  background: var(--el-slider-main-bg-color);
}

.count {
  min-width: 58px;
  text-align: right;
  white-space: nowrap;
}
</style>
