<script setup lang="ts">
import { computed } from 'vue';
import { formatNumber } from '../../format';
import PixelMap from '../PixelMap.vue';
import { formatRadii } from '../radii';
import { colourCurvatures, type Fitted } from './fit-figures';

const { fitted } = defineProps<{ fitted: Fitted }>();
const patches = computed(() => [fitted.patch, fitted.unconstrained]);
const names = computed(() => [fitted.shape === 'convex' ? 'Convex' : 'Best plane', 'Unconstrained']);

const formatCurvature = (value: number) =>
  value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(1) : formatNumber(value, 2);
const ROWS: Record<string, (patch: Fitted['patch']) => string> = {
  'Radii, mm': (patch) => formatRadii(patch.principalRadiiMm),
  'RMS, mm': (patch) => formatNumber(patch.rmsMm, 2),
  'Largest, mm': (patch) => formatNumber(patch.largestResidualMm, 2),
  'Least K': (patch) => formatCurvature(patch.gaussianRange[0]),
  'Greatest K': (patch) => formatCurvature(patch.gaussianRange[1]),
};
</script>

<template>
  <table>
    <thead>
      <tr>
        <td />
        <th v-for="name in names" :key="name" scope="col">{{ name }}</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="(textOf, name) in ROWS" :key="name">
        <th scope="row">{{ name }}</th>
        <td v-for="(patch, at) in patches" :key="at">{{ textOf(patch) }}</td>
      </tr>
      <tr title="Gaussian curvature K over the patch, in 1/mm²: red is convex, blue a saddle">
        <th scope="row">Map of K</th>
        <td v-for="({ gaussianCurvatures }, at) in patches" :key="at">
          <PixelMap
            :label="`${names[at]} curvature map`"
            :values="gaussianCurvatures"
            :colours="colourCurvatures(fitted, gaussianCurvatures).vertexColours"
          />
        </td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
table {
  width: 100%;
  table-layout: fixed;
  font-size: 12px;
  text-align: right;
}

th {
  color: var(--muted);
  font-weight: 400;
}

th[scope='row'] {
  text-align: left;
}
</style>
