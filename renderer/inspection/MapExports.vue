<script setup lang="ts">
import { ElButton } from 'element-plus';
import { useInspectionStore } from './store';

defineProps<{ measure: 'thickness' | 'deviation' }>();
const inspection = useInspectionStore();
</script>

<template>
  <div class="row">
    <ElButton class="grow" size="small" @click="inspection.save({ table: measure }, measure)">Export CSV</ElButton>
    <ElButton class="grow" size="small" @click="inspection.save({ map: measure }, measure)">Export PLY</ElButton>
  </div>
</template>
