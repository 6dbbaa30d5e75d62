<script setup lang="ts">
import { ElButton } from 'element-plus';
import { unsavedQuestion } from '../bridge/browser-bridge';
import ModalDialog from './ModalDialog.vue';

const { pending, answer } = unsavedQuestion;
</script>

<template>
  <ModalDialog v-if="pending !== undefined" title="Save your work?" @dismiss="answer('cancel')">
    The changes to {{ pending }} have not been saved.
    <template #footer>
      <ElButton @click="answer('cancel')">Cancel</ElButton>
      <ElButton @click="answer('discard')">Don’t save</ElButton>
      <ElButton type="primary" @click="answer('save')">Save</ElButton>
    </template>
  </ModalDialog>
</template>
