<script setup lang="ts">
import { ElButton, ElProgress } from 'element-plus';
import { useJobStore } from '../stores/jobs';

/** The long work that is under way: how far it is, what it does, and a way to stop it. */
const jobs = useJobStore();
</script>

<template>
  <template v-if="jobs.shown">
    <ElProgress
      class="bar"
      :percentage="Math.round(100 * Math.min(Math.max(jobs.shown.fraction ?? 0.3, 0), 1))"
      :indeterminate="jobs.shown.fraction === undefined"
      :duration="1.5"
      :show-text="false"
      :stroke-width="4"
    />
    <span class="clipped">{{ jobs.shown.stage }}…</span>
    <ElButton link type="primary" size="small" @click="jobs.cancelAll">Cancel</ElButton>
  </template>
</template>

<style scoped>
.bar {
  flex: 0 1 120px;
  min-width: 40px;
}
</style>
