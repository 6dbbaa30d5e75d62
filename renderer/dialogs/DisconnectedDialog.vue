<script setup lang="ts">
import { shallowRef } from 'vue';
import { bridge } from '../bridge/connection';
import ModalDialog from './ModalDialog.vue';

const lost = shallowRef(false);
bridge.onDisconnect(() => (lost.value = true));
</script>

<template>
  <ModalDialog v-if="lost" title="The connection has ended" forced>
    This window can no longer reach Voxform. If it is still running, reload the page; if not, start it again. Either
    way, unsaved work will be offered for recovery.
  </ModalDialog>
</template>
