<script setup lang="ts">
import { useTemplateRef, watchPostEffect } from 'vue';

/** A square picture. `colours` holds red, green and blue for each pixel, in rows from the top; a NaN value is clear. */
const { values, colours } = defineProps<{ label: string; values: ArrayLike<number>; colours: Uint8Array }>();
const canvas = useTemplateRef('canvas');

watchPostEffect(() => {
  const side = Math.sqrt(values.length);
  const image = new ImageData(side, side);
  for (let pixel = 0; pixel < values.length; pixel++) {
    image.data.set(colours.subarray(3 * pixel, 3 * pixel + 3), 4 * pixel);
    image.data[4 * pixel + 3] = Number.isNaN(values[pixel]) ? 0 : 255;
  }
  if (canvas.value)
    Object.assign(canvas.value, { width: side, height: side }).getContext('2d')?.putImageData(image, 0, 0);
});
</script>

<template>
  <canvas ref="canvas" role="img" :aria-label="label" />
</template>

<style scoped>
canvas {
  width: 100%;
  border-radius: 4px;
}
</style>
