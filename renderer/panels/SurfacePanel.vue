<script setup lang="ts">
import { Plus } from '@lucide/vue';
import ReadingsSection from '../clicks/ReadingsSection.vue';
import { useCommands } from '../shell/commands';
import IconButton from '../widgets/IconButton.vue';
import PanelSection from '../widgets/PanelSection.vue';
import ClickScan from './ClickScan.vue';
import HintFields from './HintFields.vue';
import MeasurementList from './MeasurementList.vue';
import PlacedHints from './PlacedHints.vue';
import RegionFacts from './RegionFacts.vue';
import RunControls from './RunControls.vue';
import StopFields from './StopFields.vue';
import SurfaceList from './SurfaceList.vue';

const commands = useCommands();
</script>

<template>
  <PanelSection title="Surfaces">
    <template #actions><IconButton label="New surface" :icon="Plus" @click="commands.newSurface.run" /></template>
    <SurfaceList />
    <ClickScan />
    <RunControls />
  </PanelSection>
  <ReadingsSection />
  <PlacedHints />
  <PanelSection title="Boundary"><StopFields /></PanelSection>
  <HintFields />
  <RegionFacts />
  <MeasurementList />
</template>
