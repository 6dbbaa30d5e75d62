<script setup lang="ts">
import { ElCheckbox } from 'element-plus';
import { computed, shallowRef } from 'vue';
import { pointAt, type Vec3 } from '../../../src-core/volume/vec3';
import type { Pen } from '../../figures/pen';
import { useFigures, useStandIn } from '../../figures/store';
import { formatNumber } from '../../format';
import SurfaceWarnings from '../../panels/SurfaceWarnings.vue';
import { useSurfaceStore } from '../../stores/surfaces';
import PanelSection from '../../widgets/PanelSection.vue';
import TripleField from '../../widgets/TripleField.vue';
import ModelSwitch from '../ModelSwitch.vue';
import { useControlPoints } from './use-control-points';

const [NET_COLOUR, SELECTED_COLOUR] = ['#7fe0d2', '#ffffff'];

const surfaces = useSurfaceStore();
const { shape, near, selected, positionOf, hold, release, preview } = useControlPoints();
const showsMesh = shallowRef(true);

/** Each edge once, as its two vertices. */
const edges = computed(() => {
  const corners = shape.value?.controlMesh.corners ?? [];
  return [...corners].flatMap((from, at) => {
    const to = corners[(at & ~3) | ((at + 1) & 3)];
    return from < to ? [[from, to]] : [];
  });
});
const nearEdges = computed(() => edges.value.filter((ends) => ends.every((end) => near.value.includes(end))));

useFigures(() => {
  const controlMesh = showsMesh.value && shape.value?.controlMesh;
  if (!controlMesh) return [];
  const positionsMm = Float32Array.from(
    edges.value.flat().flatMap((vertex) => pointAt(controlMesh.positionsMm, vertex)),
  );
  return [{ kind: 'lines', positionsMm, colour: '#2b4a4a', onSlices: false }];
});

useStandIn(() => preview.value !== undefined);
useFigures(() =>
  preview.value && surfaces.active ? [{ kind: 'mesh', ...preview.value, colour: surfaces.active.colour }] : [],
);

function draw(pen: Pen): void {
  if (!pen.inSlice) for (const ends of nearEdges.value) pen.line(ends.map(positionOf), NET_COLOUR, { widthPx: 1 });
  for (const vertex of near.value) {
    const colour = vertex === selected.value ? SELECTED_COLOUR : NET_COLOUR;
    pen.handle({ positionMm: positionOf(vertex), shape: 'square', colour, move: (toMm) => hold(vertex, toMm) });
  }
}
useFigures(() => [{ kind: 'sketch', draw }]);

function place(vertex: number, toMm: Vec3): Promise<void> {
  hold(vertex, toMm);
  return release();
}
</script>

<template>
  <PanelSection title="Model">
    <p class="note">
      A B-spline with no kink anywhere takes over from the balloon, and settles on the scan in a few more steps.
    </p>
    <ModelSwitch :model="{ kind: 'gbbs' }" :label="shape ? 'Fit again' : 'Fit the smooth model'" />
  </PanelSection>
  <PanelSection v-if="shape" title="Control points">
    <dl class="facts">
      <dt>Points</dt>
      <dd>{{ formatNumber(shape.controlMesh.positionsMm.length / 3) }}</dd>
      <dt>Drags</dt>
      <dd>{{ shape.drags?.length ?? 0 }}</dd>
    </dl>
    <ElCheckbox v-model="showsMesh" size="small" label="Show the control mesh" />
    <template v-if="selected !== undefined">
      <p class="note">Click the surface to get handles there, and drag one. The white one is at</p>
      <div class="row">
        <TripleField
          label="Control point"
          :model-value="positionOf(selected)"
          @update:model-value="place(selected, $event)"
        />
      </div>
    </template>
    <p v-else class="note">Go to the last step to drag them.</p>
    <SurfaceWarnings />
  </PanelSection>
</template>
