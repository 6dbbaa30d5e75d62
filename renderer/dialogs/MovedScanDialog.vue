<script setup lang="ts">
import { ElButton } from 'element-plus';
import { movedScanQuestion } from '../stores/opening';
import ModalDialog from './ModalDialog.vue';

const { pending, answer } = movedScanQuestion;
</script>

<template>
  <ModalDialog v-if="pending" title="Where is the scan?" :width="500" @dismiss="answer(null)">
    <span style="overflow-wrap: anywhere">{{ pending }}</span>
    <template #footer>
      <ElButton @click="answer(null)">Cancel</ElButton>
      <ElButton @click="answer('folder')">Find its folder…</ElButton>
      <ElButton type="primary" @click="answer('file')">Find its file…</ElButton>
    </template>
  </ModalDialog>
</template>
