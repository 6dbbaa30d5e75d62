import { defineStore } from 'pinia';
import { shallowReactive, shallowRef } from 'vue';
import { CANCELLED, DISCONNECTED, RequestError } from '../../src-core/host/protocol/messages';

const MOST_SHOWN = 3;
const CONFIRMATION_MS = 4000;
const OFFER_MS = 15_000;

export interface Notice {
  readonly type: 'success' | 'info' | 'warning' | 'error';
  readonly text: string;
  readonly remedy?: { readonly label: string; run(): unknown };
}

/** Messages over the views. Warnings and errors stay until they are dismissed. */
export const useNoticeStore = defineStore('notices', () => {
  const notices = shallowRef<readonly Notice[]>([]);

  function dismiss(text: string): void {
    notices.value = notices.value.filter((notice) => notice.text !== text);
  }

  function show(type: Notice['type'], text: string, remedy?: Notice['remedy']): void {
    dismiss(text);
    notices.value = [...notices.value, { type, text, remedy }].slice(-MOST_SHOWN);
    if (type === 'success' || type === 'info') setTimeout(dismiss, remedy ? OFFER_MS : CONFIRMATION_MS, text);
  }

  /** Every error that nothing catches ends here, so a caller need catch only what it can mend. */
  function fail(error: unknown, remedy?: Notice['remedy']): void {
    if (error instanceof RequestError) {
      // A lost connection has a dialog of its own.
      if (error.code !== CANCELLED && error.code !== DISCONNECTED) show('error', error.message, remedy);
      return;
    }
    console.error(error);
    show('error', `Voxform has a fault; your work is intact. ${error instanceof Error ? error.message : error}`);
  }

  return {
    notices,
    /** The panels' warnings that have been dismissed. */
    read: shallowReactive(new Set<string>()),
    dismiss,
    fail,
    clear: () => (notices.value = []),
    confirm: (text: string, remedy?: Notice['remedy']) => show('success', text, remedy),
    inform: (text: string) => show('info', text),
    warn: (text: string) => show('warning', text),
  };
});
