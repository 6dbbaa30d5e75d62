import { shallowRef, watch, type Ref } from 'vue';
import type { OpenOptions, ScanDescription } from '../../src-core/formats/scan';
import type { RequestError } from '../../src-core/host/protocol/messages';
import { request } from '../bridge/connection';

/** What the scan's headers say under the options, before any crop or downsampling, or why they cannot be read. */
export function useDescription(path: string, options: Readonly<Ref<OpenOptions>>) {
  const description = shallowRef<ScanDescription>();
  const trouble = shallowRef<RequestError>();
  const pending = shallowRef(true);
  const whole = ({ series, spacing, raw } = options.value): OpenOptions => ({ series, spacing, raw });

  watch(
    () => JSON.stringify(whole()),
    async (_, __, onCleanup) => {
      const controller = new AbortController();
      onCleanup(() => controller.abort());
      pending.value = true;
      const outcome = await request('scan.describe', { path, options: whole() }, controller).catch(
        (error: RequestError) => error,
      );
      if (controller.signal.aborted) return;
      pending.value = false;
      trouble.value = outcome instanceof Error ? outcome : undefined;
      if (!(outcome instanceof Error)) description.value = outcome;
    },
    { immediate: true },
  );
  return { description, trouble, pending };
}
