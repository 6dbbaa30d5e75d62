<script setup lang="ts">
import { useSurfaceStore } from '../stores/surfaces';
import CombineSection from './CombineSection.vue';
import DrawingSection from './DrawingSection.vue';
import ReshapeSection from './ReshapeSection.vue';
import ThresholdSection from './ThresholdSection.vue';

const surfaces = useSurfaceStore();
</script>

<template>
  <DrawingSection />
  <ThresholdSection />
  <ReshapeSection v-if="surfaces.active?.run" />
  <CombineSection />
</template>
