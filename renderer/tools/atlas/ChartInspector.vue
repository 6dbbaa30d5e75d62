<script setup lang="ts">
import { computed, shallowRef } from 'vue';
import type { SurfaceRef } from '../../../src-core/host/protocol/evolution';
import type { Chart } from '../../../src-core/models/atlas/chart';
import { add, scale } from '../../../src-core/volume/vec3';
import { colourByValue, fromHex } from '../../figures/colours';
import { circle } from '../../figures/shapes';
import { useFigures } from '../../figures/store';
import { formatNumber } from '../../format';
import { useLatest } from '../../stores/latest';
import { useScanStore } from '../../stores/scan';
import { useViewStore } from '../../stores/view';
import FieldRow from '../../widgets/FieldRow.vue';
import NumberField from '../../widgets/NumberField.vue';
import PanelSection from '../../widgets/PanelSection.vue';
import TermHelp from '../../widgets/TermHelp.vue';
import PixelMap from '../PixelMap.vue';
import { formatRadii } from '../radii';
import { KIND_LOOKS } from './chart-colours';

/** On the boundary itself the scan is the same everywhere, so the picture is taken this far inside. */
const DEPTH_VOXELS = 1.5;
const GREYS = ['#000000', '#ffffff'].map(fromHex);

const { surface } = defineProps<{ surface: SurfaceRef }>();
const [scan, view] = [useScanStore(), useViewStore()];
const depthMm = shallowRef<number | undefined>(Number((DEPTH_VOXELS * scan.voxelMm).toPrecision(2)));
const { answer } = useLatest(
  'atlas.chartAt',
  () => ({ surface, pointMm: view.cursorMm, depthMm: depthMm.value ?? 0 }),
  {
    label: 'Unfolding the chart',
  },
);
const picked = computed(() => answer.value?.value);

const picture = computed(() => {
  const values = picked.value?.unfolded.values ?? new Float32Array();
  const sorted = values.filter(Number.isFinite).sort();
  const range = [sorted[0], sorted[sorted.length - 1]];
  return { values, range, colours: colourByValue('', values, range, GREYS).vertexColours };
});

/** The rim of the chart's ellipse, lifted onto its quadric. */
function rimOf({ centreMm, axes, radiusMm, stretch, height: h }: Chart) {
  return circle([0, 0, 0], [0, 0, 1], radiusMm).map(([along, y]) => {
    const x = stretch * along;
    const local = [x, y, h[0] + x * (h[1] + h[3] * x + h[4] * y) + y * (h[2] + h[5] * y)];
    return axes.reduce((point, axis, at) => add(point, scale(axis, local[at])), centreMm);
  });
}
useFigures(() => [
  { kind: 'sketch', draw: (pen) => picked.value && !pen.inSlice && pen.line(rimOf(picked.value.chart), '#ffffff') },
]);
</script>

<template>
  <PanelSection v-if="picked" title="Chart" aside="Click the surface to choose">
    <dl class="facts">
      <dt>Kind</dt>
      <dd>{{ KIND_LOOKS[picked.chart.kind].text }}</dd>
      <dt><TermHelp help="The radii along the most and the least curved direction.">Principal radii</TermHelp></dt>
      <dd>{{ formatRadii(picked.chart.principalRadiiMm) }} mm</dd>
      <dt><TermHelp help="How far the surface lies from this chart’s shape.">Fit error</TermHelp></dt>
      <dd>{{ formatNumber(picked.chart.residualMm, 2) }} mm</dd>
    </dl>
    <div class="row">
      <PixelMap class="grow" label="The chart unfolded" :values="picture.values" :colours="picture.colours" />
      <p class="note grow">
        Unfolded, {{ formatNumber(picked.unfolded.widthMm, 3) }} mm long, with the scan from
        {{ formatNumber(picture.range[0], 3) }} (black) to {{ formatNumber(picture.range[1], 3) }} (white).
      </p>
    </div>
    <FieldRow label="Depth" help="How far inside the surface the scan is read; negative is outside">
      <NumberField v-model="depthMm" label="Depth" unit="mm" placeholder="0" />
    </FieldRow>
  </PanelSection>
</template>
