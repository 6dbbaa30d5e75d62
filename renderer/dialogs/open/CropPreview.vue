<script setup lang="ts">
import { computed } from 'vue';
import type { OpenOptions } from '../../../src-core/formats/scan';
import type { Thumbnail } from '../../../src-core/formats/thumbnail';
import type { Vec3 } from '../../../src-core/volume/vec3';
import { screenPoint } from '../../pointer/gestures';
import ThumbnailImage from './ThumbnailImage.vue';

const SIDE_PX = 300;

const crop = defineModel<OpenOptions['crop']>();
const { thumbnail = undefined, size = undefined } = defineProps<{ thumbnail?: Thumbnail; size?: Vec3 }>();

const pictureSize = computed(() => {
  const { width = 1, height = 1 } = thumbnail ?? {};
  return [width, height].map((side) => (SIDE_PX * side) / Math.max(width, height));
});

const frame = computed(() => {
  if (!crop.value || !size) return undefined;
  const { from, to } = crop.value;
  const share = (voxels: number, axis: number) => `${(100 * voxels) / size[axis]}%`;
  return {
    left: share(from[0], 0),
    top: share(from[1], 1),
    width: share(to[0] - from[0] + 1, 0),
    height: share(to[1] - from[1] + 1, 1),
  };
});

let corner: number[] | undefined;

function drag(event: PointerEvent): void {
  if (!size || (event.type === 'pointermove' && !corner)) return;
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
  const [i, j] = screenPoint(event).map((pixels, axis) =>
    Math.min(Math.max(Math.floor((size[axis] * pixels) / pictureSize.value[axis]), 0), size[axis] - 1),
  );
  corner ??= [i, j];
  if (i === corner[0] || j === corner[1]) return;
  crop.value = {
    from: [Math.min(i, corner[0]), Math.min(j, corner[1]), crop.value?.from[2] ?? 0],
    to: [Math.max(i, corner[0]), Math.max(j, corner[1]), crop.value?.to[2] ?? size[2] - 1],
  };
}
</script>

<template>
  <div class="stage" :style="{ width: `${SIDE_PX}px`, height: `${SIDE_PX}px` }">
    <div
      v-if="thumbnail"
      class="picture"
      role="img"
      aria-label="Preview"
      :style="{ width: `${pictureSize[0]}px`, height: `${pictureSize[1]}px` }"
      @pointerdown="drag"
      @pointermove="drag"
      @lostpointercapture="corner = undefined"
    >
      <ThumbnailImage :thumbnail />
      <div v-if="frame" class="frame" :style="frame" />
    </div>
  </div>
</template>

<style scoped>
.stage {
  display: grid;
  place-items: center;
  overflow: hidden;
  border-radius: 6px;
  background: #000;
}

.picture {
  position: relative;
  cursor: crosshair;
  touch-action: none;
}

canvas {
  display: block;
  width: 100%;
  height: 100%;
}

.frame {
  position: absolute;
  border: 1px solid var(--accent);
  box-shadow: 0 0 0 400px #000a;
}
</style>
