<script setup lang="ts">
import { computed, useTemplateRef, watchPostEffect } from 'vue';
import type { RoughRegion } from '../../src-core/host/protocol/clicks';
import { affineFromAxes, voxelSizeOf } from '../../src-core/volume/affine';
import { add, dot, scale, type Vec3 } from '../../src-core/volume/vec3';
import { worldToVoxel, type Grid } from '../../src-core/volume/volume';
import { useLatest } from '../stores/latest';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import { colourSlice, GREYS, INVERTED_GREYS } from '../views/slice/slice-image';
import { RIM_COLOUR } from './click-sketch';
import { useClickStore } from './clicks';
import { cutRegion, spanAlong } from './cut-region';

const SIDE_PX = 128;
/** The picture is this many times as wide as the outline, and never narrower than so many voxels. */
const [CONTEXT, LEAST_VOXELS] = [1.5, 16];

const { region, seedMm } = defineProps<{ region: RoughRegion; seedMm: Vec3 }>();
const [surfaces, view, clicks] = [useSurfaceStore(), useViewStore(), useClickStore()];
const canvas = useTemplateRef('canvas');

/** The outline in the slice through the first seed, and the pixels that frame it. */
const framed = computed(() => {
  const plane = view.planes?.[clicks.plane];
  if (!plane || !surfaces.scan) return undefined;
  const { right, down, inward } = plane;
  const depthMm = dot(seedMm, inward);
  const lines = cutRegion(region, { right, down, inward, depthMm });
  const spans = [right, down].map((direction) => spanAlong([seedMm, ...lines.flat()], direction));
  const leastMm = LEAST_VOXELS * voxelSizeOf(surfaces.scan.summary.grid.affine);
  const sideMm = Math.max(leastMm, ...spans.map(([from, to]) => CONTEXT * (to - from)));
  const [x, y] = spans.map(([from, to]) => (from + to - sideMm) / 2);
  const cornerMm = add(scale(inward, depthMm), add(scale(right, x), scale(down, y)));
  const [i, j, k] = [right, down, inward].map((direction) => scale(direction, sideMm / SIDE_PX));
  const grid: Grid = { size: [SIDE_PX, SIDE_PX, 1], affine: affineFromAxes(i, j, k, cornerMm) };
  return { lines, grid };
});

const { answer } = useLatest(
  'viewer.slice',
  () => framed.value && { grid: framed.value.grid, axis: 2 as const, index: 0 },
  { label: 'Drawing thumbnails' },
);

watchPostEffect(() => {
  const context = canvas.value?.getContext('2d');
  const grid = answer.value?.params.grid;
  if (!context || !answer.value || !grid || !framed.value) return;
  const { level, width } = view.overlay && view.overlay.scan === surfaces.scan?.id ? view.overlay.window : view.window;
  const greys = surfaces.scan?.summary.whiteIsLow ? INVERTED_GREYS : GREYS;
  context.putImageData(colourSlice(answer.value.value, SIDE_PX, [level - width / 2, level + width / 2], greys), 0, 0);
  const outline = new Path2D();
  for (const line of framed.value.lines) {
    line.forEach((pointMm, at) => {
      const [x, y] = worldToVoxel(grid, pointMm);
      outline[at === 0 ? 'moveTo' : 'lineTo'](x + 0.5, y + 0.5);
    });
  }
  const colour = surfaces.active?.colour;
  Object.assign(context, { fillStyle: `${colour}40`, strokeStyle: RIM_COLOUR, lineWidth: 5, lineJoin: 'round' });
  context.fill(outline, 'evenodd');
  context.stroke(outline);
  Object.assign(context, { strokeStyle: colour, lineWidth: 3 });
  context.stroke(outline);
});
</script>

<template>
  <canvas ref="canvas" :width="SIDE_PX" :height="SIDE_PX" aria-hidden="true" />
</template>

<style scoped>
canvas {
  width: 100%;
  border-radius: 4px;
  background: #000;
}
</style>
