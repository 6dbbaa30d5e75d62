<script setup lang="ts">
import { Crosshair } from '@lucide/vue';
import { ElButton, ElSlider } from 'element-plus';
import { computed } from 'vue';
import * as z from 'zod/mini';
import type { ParamsOf } from '../../../src-core/host/protocol/requests';
import type { Vec3 } from '../../../src-core/volume/vec3';
import { request } from '../../bridge/connection';
import { exportFile } from '../../bridge/export-file';
import type { Pen } from '../../figures/pen';
import { circle } from '../../figures/shapes';
import { useFigures, useStandIn } from '../../figures/store';
import { formatNumber, formatPoint } from '../../format';
import { usePointerTool } from '../../pointer/pointer-tool';
import { useFrameStore } from '../../stores/frames';
import { useJobStore } from '../../stores/jobs';
import { useLatest } from '../../stores/latest';
import { useScanStore } from '../../stores/scan';
import { useSurfaceStore } from '../../stores/surfaces';
import { useToolState } from '../../stores/tool-state';
import { useViewStore } from '../../stores/view';
import FieldRow from '../../widgets/FieldRow.vue';
import IconButton from '../../widgets/IconButton.vue';
import NumberField from '../../widgets/NumberField.vue';
import PanelSection from '../../widgets/PanelSection.vue';
import ClearanceProfile from './ClearanceProfile.vue';
import { NARROW_COLOUR, PATH_COLOUR, PROBE_COLOUR } from './colours';
import { useFlight } from './flight';

const point = z.optional(z.readonly(z.tuple([z.number(), z.number(), z.number()])));
const schema = z.object({ fromMm: point, toMm: point, radiusMm: z.optional(z.number().check(z.nonnegative())) });

const [surfaces, frames, view, scan, jobs] = [
  useSurfaceStore(),
  useFrameStore(),
  useViewStore(),
  useScanStore(),
  useJobStore(),
];
const { state, set } = useToolState('path', schema);
const change = (label: string, changes: z.infer<typeof schema>) => set(label, { ...state.value, ...changes });
const radiusMm = computed(() => state.value?.radiusMm ?? Number(scan.voxelMm.toPrecision(1)));
const positions = computed(() => ({
  fromMm: state.value?.fromMm ?? surfaces.settings.seedsMm.at(0),
  toMm: state.value?.toMm,
}));

const ends = (
  [
    ['fromMm', 'Start'],
    ['toMm', 'Goal'],
  ] as const
).map(([key, name]) => {
  const move = (positionMm: Vec3) => change(`Move the ${name.toLowerCase()}`, { [key]: positionMm });
  const picker = usePointerTool({
    id: `path-${key}`,
    hint: `Click the ${name.toLowerCase()} in a slice, inside the surface.`,
    click({ positionMm }) {
      move(positionMm);
      picker.putDown();
    },
  });
  return { key, name, move, picker };
});

const { answer } = useLatest(
  'paths.plan',
  () => {
    const { fromMm, toMm } = positions.value;
    return (
      frames.resting &&
      fromMm &&
      toMm && { surface: frames.resting, request: { fromMm, toMm, radiusMm: radiusMm.value } }
    );
  },
  { label: 'Searching for a path', cancelOutdated: true },
);
const plan = computed(() => answer.value?.value);
const { distanceMm, isFlying, fly, pause, seek, leave } = useFlight(() => plan.value?.stations);
const isInside = computed(() => distanceMm.value !== undefined);
const probe = useLatest(
  'paths.clearance',
  () => (frames.resting && !isInside.value ? { surface: frames.resting, pointMm: view.cursorMm } : undefined),
  {
    label: 'Measuring the clearance',
  },
).answer;

useStandIn(() => !isInside.value);
useFigures(() => {
  const mesh = !isInside.value && frames.active?.frame.mesh;
  return mesh && surfaces.active?.visible
    ? [{ kind: 'mesh', ...mesh, colour: surfaces.active.colour, opacity: 0.25 }]
    : [];
});

const line = computed(() => plan.value?.stations.map((station) => station.positionMm) ?? []);

function draw(pen: Pen): void {
  if (isInside.value && !pen.inSlice) return;
  const { found, narrowest } = plan.value ?? {};
  pen.line(line.value, found ? PATH_COLOUR : NARROW_COLOUR, {
    widthPx: pen.inSlice ? 1 : 2.5,
    dashed: pen.inSlice || !found,
  });
  if (narrowest && pen.projection.holds(narrowest.positionMm)) {
    pen.line(circle(narrowest.positionMm, pen.projection.inward, narrowest.clearanceMm), NARROW_COLOUR, {
      filled: true,
    });
    const isAtEnd = [0, plan.value?.lengthMm].includes(narrowest.distanceMm);
    if (!isAtEnd) pen.label(narrowest.positionMm, `${formatNumber(narrowest.clearanceMm, 3)} mm`, NARROW_COLOUR);
  }
  if (pen.inSlice && probe.value && probe.value.value.clearanceMm > 0) {
    pen.line(circle(probe.value.params.pointMm, pen.projection.inward, probe.value.value.clearanceMm), PROBE_COLOUR, {
      widthPx: 1,
    });
  }
  for (const { key, name, move } of ends) {
    const positionMm = positions.value[key];
    if (positionMm) pen.handle({ positionMm, colour: PATH_COLOUR, label: name, move });
  }
}
useFigures(() => [{ kind: 'sketch', draw }]);

const exportPath = (params: ParamsOf<'paths.plan'>) =>
  exportFile('Path.csv', { name: 'Path', extensions: ['csv'] }, (path) =>
    jobs.run('Exporting', (options) => request('paths.write', { ...params, path }, options)),
  );
</script>

<template>
  <PanelSection title="Free space">
    <p v-if="!frames.active" class="note">Inflate a surface first. Its inside is the free space.</p>
    <dl v-else class="facts">
      <dt>Clearance at the crosshair</dt>
      <dd>
        {{ !probe ? '–' : probe.value.clearanceMm > 0 ? `${formatNumber(probe.value.clearanceMm, 3)} mm` : 'outside' }}
      </dd>
    </dl>
    <FieldRow v-for="{ key, name, move, picker } in ends" :key :label="name">
      <ElButton
        class="grow clipped"
        size="small"
        :type="picker.isActive() ? 'primary' : undefined"
        :aria-label="`Choose the ${name.toLowerCase()}`"
        @click="picker.toggle"
      >
        {{ positions[key] ? formatPoint(positions[key], scan.voxelMm) : 'Choose a point' }}
      </ElButton>
      <IconButton :label="`${name} at the crosshair`" :icon="Crosshair" @click="move(view.cursorMm)" />
    </FieldRow>
    <FieldRow label="Ball radius">
      <NumberField
        label="Ball radius"
        unit="mm"
        :min="0"
        :model-value="radiusMm"
        @update:model-value="change('Change the radius', { radiusMm: $event })"
      />
    </FieldRow>
  </PanelSection>
  <PanelSection v-if="answer && plan" title="Path">
    <p v-if="plan.problem" class="note warning" role="status">{{ plan.problem }}</p>
    <ElButton
      v-if="plan.passingRadiusMm"
      size="small"
      @click="change('Change the radius', { radiusMm: plan.passingRadiusMm })"
    >
      Use {{ plan.passingRadiusMm }} mm
    </ElButton>
    <dl v-if="plan.found && plan.narrowest" class="facts">
      <dt>Length</dt>
      <dd>{{ formatNumber(plan.lengthMm) }} mm</dd>
      <dt>Narrowest clearance</dt>
      <dd>{{ formatNumber(plan.narrowest.clearanceMm, 3) }} mm</dd>
    </dl>
    <template v-if="plan.lengthMm > 0">
      <ClearanceProfile :plan :radius-mm :at-mm="distanceMm" />
      <ElSlider
        class="place"
        size="small"
        aria-label="Place on the path"
        :show-tooltip="false"
        :model-value="(100 * (distanceMm ?? 0)) / plan.lengthMm"
        @update:model-value="seek((Number($event) * plan.lengthMm) / 100)"
      />
      <div class="row">
        <ElButton class="grow" size="small" type="primary" @click="isFlying ? pause() : fly()">{{
          isFlying ? 'Hold' : 'Fly'
        }}</ElButton>
        <ElButton v-if="isInside" size="small" @click="leave">Look from outside</ElButton>
        <ElButton v-else size="small" @click="plan.narrowest && view.moveCursor(plan.narrowest.positionMm)"
          >Go to the narrowest</ElButton
        >
      </div>
    </template>
    <ElButton v-if="plan.found" size="small" @click="exportPath(answer.params)">Export CSV</ElButton>
  </PanelSection>
</template>

<style scoped>
.place {
  width: auto;
  margin: -6px 8px -4px 30px;
}
</style>
