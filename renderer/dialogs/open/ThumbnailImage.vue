<script setup lang="ts">
import { useTemplateRef, watchPostEffect } from 'vue';
import type { Thumbnail } from '../../../src-core/formats/thumbnail';
import { colourSlice, GREYS } from '../../views/slice/slice-image';

const { thumbnail } = defineProps<{ thumbnail: Thumbnail }>();
const canvas = useTemplateRef('canvas');

watchPostEffect(() => {
  const image = colourSlice({ stored: thumbnail.pixels, slope: 1, intercept: 0 }, thumbnail.width, [0, 255], GREYS);
  canvas.value?.getContext('2d')?.putImageData(image, 0, 0);
});
</script>

<template>
  <canvas ref="canvas" :width="thumbnail.width" :height="thumbnail.height" />
</template>
