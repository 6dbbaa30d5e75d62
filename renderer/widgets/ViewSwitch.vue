<script setup lang="ts">
import { ElCheckbox } from 'element-plus';
import type { Switch } from '../../src-core/host/protocol/project';
import { useViewStore } from '../stores/view';

defineProps<{ name: Switch; label: string }>();
const view = useViewStore();
</script>

<template>
  <ElCheckbox size="small" :model-value="view.shows(name)" :label @change="view.show(name, $event === true)" />
</template>
