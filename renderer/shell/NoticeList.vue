<script setup lang="ts">
import { X } from '@lucide/vue';
import { ElAlert, ElButton } from 'element-plus';
import { useNoticeStore } from '../stores/notices';

const notices = useNoticeStore();
</script>

<template>
  <div class="stack notices">
    <div v-for="{ type, text, remedy } in notices.notices" :key="text" class="notice">
      <ElAlert :type :title="text" :closable="false" show-icon>
        <ElButton v-if="remedy" size="small" @click="remedy.run">{{ remedy.label }}</ElButton>
      </ElAlert>
      <button class="icon-button" aria-label="Dismiss" @click="notices.dismiss(text)"><X :size="14" /></button>
    </div>
  </div>
</template>

<style scoped>
.notices {
  position: fixed;
  right: 12px;
  bottom: 34px;
  z-index: 5000;
  width: 420px;
}

.notices .el-alert {
  --el-alert-icon-large-size: 16px;
  --el-alert-title-with-description-font-size: 13px;
  --el-alert-title-font-size: 13px;
  padding: 9px 38px 9px 12px;
  border: 1px solid #ffffff24;
  box-shadow: 0 6px 24px #000a;
  overflow-wrap: anywhere;
}

.notice {
  position: relative;
}

.notices :deep(.el-alert__title) {
  color: var(--text);
  line-height: 1.45;
}

.icon-button {
  position: absolute;
  top: 5px;
  right: 5px;
}
</style>
