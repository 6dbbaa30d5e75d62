<script setup lang="ts">
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { onUnmounted, useTemplateRef } from 'vue';
import type { PathPlan } from '../../../src-core/freespace/plan-path';
import { drawOnChange, FONT, useViewSize } from '../../views/drawing';
import { NARROW_COLOUR, PATH_COLOUR } from './colours';

const { plan, radiusMm, atMm } = defineProps<{ plan: PathPlan; radiusMm: number; atMm?: number }>();
const area = useTemplateRef('area');
const size = useViewSize(area);
let plot: uPlot | undefined;

const axis = {
  stroke: '#8b93a1',
  font: `10px ${FONT}`,
  grid: { stroke: '#ffffff14', width: 1 },
  ticks: { show: false },
  gap: 2,
};
const marker = (colour: string) => ({ points: { show: true, size: 7, fill: colour, stroke: colour } });

drawOnChange(() => {
  const { width, height } = size.value;
  if (!area.value || width === 0) return;
  const series = [
    { stroke: PATH_COLOUR, fill: `${PATH_COLOUR}22`, width: 1.5, points: { show: false } },
    { stroke: NARROW_COLOUR, dash: [4, 4], points: { show: false } },
    marker(NARROW_COLOUR),
    marker('#ffffff'),
  ];
  plot ??= new uPlot(
    {
      ...{ width, height, padding: [6, 8, 0, 0], legend: { show: false }, cursor: { show: false } },
      axes: [
        { ...axis, size: 18 },
        { ...axis, size: 30, space: 22 },
      ],
      scales: { x: { time: false }, y: { range: (_, __, most) => [0, 1.1 * most] } },
      series: [{}, ...series],
    },
    [[]],
    area.value,
  );
  const { stations, narrowest } = plan;
  const only = (distanceMm = Infinity) => {
    const marked = stations.find((station) => station.distanceMm >= distanceMm);
    return stations.map((station) => (station === marked ? station.clearanceMm : null));
  };
  plot.setSize({ width, height });
  plot.setData([
    stations.map((station) => station.distanceMm),
    stations.map((station) => station.clearanceMm),
    stations.map(() => radiusMm),
    only(narrowest?.distanceMm),
    only(atMm),
  ]);
});
onUnmounted(() => plot?.destroy());
</script>

<template>
  <figure aria-label="Clearance profile">
    <figcaption class="note">Clearance along the way, and the radius, in mm</figcaption>
    <div ref="area" class="area" />
  </figure>
</template>

<style scoped>
figure {
  margin: 0;
}

.area {
  height: 96px;
}
</style>
