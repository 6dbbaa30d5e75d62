<script setup lang="ts">
import { Blend, Cloud, Focus, Layers, Scissors } from '@lucide/vue';
import { ElDropdown, ElDropdownItem, ElDropdownMenu } from 'element-plus';
import { useTemplateRef } from 'vue';
import { PLANES } from '../../src-core/host/protocol/project';
import { subtract } from '../../src-core/volume/vec3';
import { Pen } from '../figures/pen';
import { useFigureStore } from '../figures/store';
import { useGestures } from '../pointer/gestures';
import { useScanStore } from '../stores/scan';
import { useViewStore } from '../stores/view';
import IconButton from '../widgets/IconButton.vue';
import { clearedContext, drawOnChange, useViewSize } from './drawing';
import { axisLetter, describeSides, planeTitle } from './orientation';
import type { ScreenPoint } from './projection';
import RenderingControls from './RenderingControls.vue';
import { orbiting, STANDARD_VIEWS } from './scene/camera';
import { useFollowingCamera } from './scene/following-camera';
import { paintOrientationMarker } from './scene/orientation-marker';
import { useSceneContent } from './scene/scene-content';
import { useSceneRenderer } from './scene/use-scene-renderer';
import ViewFrame from './ViewFrame.vue';

const KEY_TURN_PX = 20;
const KEY_ZOOM = 1.2;

const [scan, view, figures] = [useScanStore(), useViewStore(), useFigureStore()];
const overlay = useTemplateRef('overlay');
const size = useViewSize(overlay);
const { content, projection, hitAt } = useSceneContent(size);
const { generation, unavailable, onContextLost } = useSceneRenderer(useTemplateRef('canvas'), content);
const { frameSurfaces } = useFollowingCamera();

let pen: Pen | undefined;
drawOnChange(() => {
  const context = clearedContext(overlay.value, size.value);
  if (!context || unavailable.value) return;
  pen = new Pen(context, size.value, projection.value);
  for (const figure of figures.all) if (figure.kind === 'sketch') figure.draw(pen);
  paintOrientationMarker(context, size.value, projection.value, view.isAnatomical);
});

const turn = (by: ScreenPoint) => void (view.camera = orbiting(view.camera, by));

function zoom(factor: number): void {
  const farthestMm = 50 * (scan.extent?.radiusMm ?? 1);
  view.camera = {
    ...view.camera,
    distanceMm: Math.min(Math.max(view.camera.distanceMm / factor, scan.voxelMm), farthestMm),
  };
}

function pan(by: ScreenPoint): void {
  const { targetMm } = view.camera;
  const moved = subtract(projection.value.toWorld(by, targetMm), projection.value.toWorld([0, 0], targetMm));
  view.camera = { ...view.camera, targetMm: subtract(targetMm, moved) };
}

const { listeners, cursor } = useGestures({
  pen: () => pen,
  hitAt,
  navigate: (_, by) => turn(by),
  pan,
  zoom,
  toggleEnlarged: () => view.toggleEnlarged('scene'),
});

const KEY_ACTIONS: Record<string, (() => void) | undefined> = {
  ArrowLeft: () => turn([-KEY_TURN_PX, 0]),
  ArrowRight: () => turn([KEY_TURN_PX, 0]),
  ArrowUp: () => turn([0, -KEY_TURN_PX]),
  ArrowDown: () => turn([0, KEY_TURN_PX]),
  '+': () => zoom(KEY_ZOOM),
  '=': () => zoom(KEY_ZOOM),
  '-': () => zoom(1 / KEY_ZOOM),
};

function onKey(event: KeyboardEvent): void {
  const action = event.ctrlKey || event.metaKey ? undefined : KEY_ACTIONS[event.key];
  if (action) event.preventDefault();
  action?.();
}
</script>

<template>
  <ViewFrame name="scene" title="3D" colour="#8fa6d9">
    <template #controls>
      <div class="row grow sides">
        <button
          v-for="{ axis, end, name, forward, up } in STANDARD_VIEWS"
          :key="name"
          class="icon-button"
          :title="`From the ${name}`"
          :aria-label="`From the ${name}`"
          @click="view.camera = { ...view.camera, forward, up }"
        >
          {{ axisLetter(axis, end, view.isAnatomical) }}
        </button>
      </div>
      <IconButton label="Frame the surfaces" :icon="Focus" @click="frameSurfaces" />
      <IconButton label="Slice planes" :icon="Layers" :pressed="view.shows('planes')" @click="view.toggle('planes')" />
      <IconButton
        label="Volume rendering"
        :icon="Cloud"
        :pressed="view.shows('volume')"
        @click="view.toggle('volume')"
      />
      <IconButton
        label="See through the surfaces"
        :icon="Blend"
        :pressed="view.shows('seeThrough')"
        @click="view.toggle('seeThrough')"
      />
      <ElDropdown trigger="click" size="small" :persistent="false">
        <button class="icon-button" aria-label="Clipping plane" title="Clipping plane" :aria-pressed="!!view.clip">
          <Scissors :size="16" />
        </button>
        <template #dropdown>
          <ElDropdownMenu>
            <ElDropdownItem v-for="plane in PLANES" :key="plane" @click="view.clip = plane"
              >Cut at the {{ view.isAnatomical ? plane : planeTitle(plane, false) }} slice</ElDropdownItem
            >
            <ElDropdownItem divided :disabled="!view.clip" @click="view.clip = undefined">Do not cut</ElDropdownItem>
          </ElDropdownMenu>
        </template>
      </ElDropdown>
    </template>
    <canvas ref="canvas" :key="generation" aria-hidden="true" @webglcontextlost="onContextLost" />
    <canvas
      ref="overlay"
      tabindex="0"
      role="img"
      :aria-label="`3D scene: ${describeSides(projection, view.isAnatomical)}`"
      :style="{ cursor }"
      v-on="listeners"
      @wheel.prevent="zoom(2 ** (-$event.deltaY / 500))"
      @keydown="onKey"
    />
    <RenderingControls v-if="view.shows('volume') && scan.summary && !unavailable" :summary="scan.summary" />
    <p v-if="unavailable" class="note explanation" role="status">
      The 3D view needs WebGL 2, which is not available here. Turn on hardware acceleration or update the graphics
      driver. The slices, segmenting and exporting all work without it.
    </p>
  </ViewFrame>
</template>

<style scoped>
.sides {
  gap: 0;
  overflow: hidden;
}

.sides .icon-button {
  min-width: 22px;
  font-weight: 600;
}

.explanation {
  position: absolute;
  inset: 0;
  align-content: center;
  padding: 0 15%;
  text-align: center;
}
</style>
