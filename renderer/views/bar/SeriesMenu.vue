<script setup lang="ts">
import { Blend, GalleryVerticalEnd } from '@lucide/vue';
import { ElDropdownItem } from 'element-plus';
import { computed } from 'vue';
import { seriesTitle, titleOf } from '../../contrast/scan-kind';
import { useOpeningStore } from '../../stores/opening';
import { useScanStore } from '../../stores/scan';
import { useSeriesStore } from '../../stores/series';
import { useViewStore } from '../../stores/view';
import BarMenu from './BarMenu.vue';

const [scan, view, series, opening] = [useScanStore(), useViewStore(), useSeriesStore(), useOpeningStore()];
const second = computed(() => scan.byId(view.overlay?.scan));

/** Every other series at hand, whether it has been read or not. */
const others = computed(() => [
  ...scan.all
    .filter(({ id }) => id !== scan.shownId)
    .map(({ id, summary }) => ({
      title: seriesTitle(summary),
      show: () => view.changeScan(id),
      layOver: () => view.layOver(id),
    })),
  ...series.unread.map(({ path, ...each }) => ({
    title: titleOf(each),
    show: () => series.show(path, { series: each.id }),
    layOver: () => series.layOver(path, { series: each.id }),
  })),
]);
</script>

<template>
  <BarMenu v-if="scan.summary" label="Series" :text="seriesTitle(scan.summary)" :icon="GalleryVerticalEnd">
    <ElDropdownItem v-for="({ title, show }, at) in others" :key="at" @click="show">{{ title }}</ElDropdownItem>
    <ElDropdownItem :divided="others.length > 0" @click="opening.chooseAnother('file', series.show)">
      Another file, with the same surfaces…
    </ElDropdownItem>
    <ElDropdownItem @click="opening.chooseAnother('folder', series.show)">
      Another folder, with the same surfaces…
    </ElDropdownItem>
  </BarMenu>
  <BarMenu
    label="Second scan"
    :text="second ? seriesTitle(second.summary) : 'Overlay'"
    :icon="Blend"
    :pressed="!!second"
  >
    <ElDropdownItem v-if="second" @click="view.layOver(undefined)">No overlay</ElDropdownItem>
    <ElDropdownItem v-for="({ title, layOver }, at) in others" :key="at" @click="layOver">{{ title }}</ElDropdownItem>
    <ElDropdownItem :divided="others.length > 0" @click="opening.chooseAnother('file', series.layOver)">
      Lay a file over this scan…
    </ElDropdownItem>
    <ElDropdownItem @click="opening.chooseAnother('folder', series.layOver)">
      Lay a folder over this scan…
    </ElDropdownItem>
  </BarMenu>
</template>
