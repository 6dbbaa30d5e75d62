<script setup lang="ts">
import { computed } from 'vue';
import { formatNumber } from '../../format';
import TermHelp from '../../widgets/TermHelp.vue';
import PixelMap from '../PixelMap.vue';
import { formatRadii } from '../radii';
import { colourCurvatures, type Fitted } from './fit-figures';

const { fitted } = defineProps<{ fitted: Fitted }>();
const patches = computed(() => [fitted.patch, fitted.unconstrained]);
const names = computed(() => [fitted.shape === 'convex' ? 'Convex' : 'Best plane', 'Unconstrained']);

const formatCurvature = (value: number) =>
  value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(1) : formatNumber(value, 2);
const GAUSSIAN =
  'Gaussian curvature, in 1/mm²: above 0 on a dome, 0 on a plane or a cylinder, and below 0 on a saddle.';
const ROWS: Record<string, [help: string, textOf: (patch: Fitted['patch']) => string]> = {
  'Radii, mm': [
    'The radii along the most and the least curved direction.',
    (patch) => formatRadii(patch.principalRadiiMm),
  ],
  'Typical error, mm': [
    'The root mean square distance of the points from the patch.',
    (patch) => formatNumber(patch.rmsMm, 2),
  ],
  'Largest error, mm': ['The distance of the farthest point.', (patch) => formatNumber(patch.largestResidualMm, 2)],
  'Lowest curvature': [GAUSSIAN, (patch) => formatCurvature(patch.gaussianRange[0])],
  'Highest curvature': [GAUSSIAN, (patch) => formatCurvature(patch.gaussianRange[1])],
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
      <tr v-for="([help, textOf], name) in ROWS" :key="name">
        <th scope="row">
          <TermHelp :help>{{ name }}</TermHelp>
        </th>
        <td v-for="(patch, at) in patches" :key="at">{{ textOf(patch) }}</td>
      </tr>
      <tr>
        <th scope="row">
          <TermHelp help="Red is curved like a dome, and blue like a saddle.">Curvature map</TermHelp>
        </th>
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
