import { defineStore } from 'pinia';
import { computed, shallowReactive } from 'vue';
import type { RequestOptions } from '../../src-core/host/protocol/client';

/** Work that ends sooner than this would only make the bar flicker. */
const QUIET_MS = 250;

interface Job {
  stage: string;
  fraction?: number;
  noticeable: boolean;
  cancel(): void;
}

/** Long work, as the status bar and the task bar show it. */
export const useJobStore = defineStore('jobs', () => {
  const jobs = shallowReactive(new Set<Job>());
  const busy = computed(() => jobs.size > 0);
  /** A job that reports no progress may only be waiting behind one that does. */
  const shown = computed(() => {
    const noticeable = [...jobs].filter((job) => job.noticeable);
    return noticeable.find((job) => job.fraction !== undefined) ?? noticeable.at(0);
  });

  /** Shows progress and a Cancel button while `work` runs. Pass its options on to `request`. */
  async function run<T>(label: string, work: (options: RequestOptions) => Promise<T>, outer?: AbortSignal): Promise<T> {
    const controller = new AbortController();
    const job = shallowReactive<Job>({ stage: label, noticeable: false, cancel: () => controller.abort() });
    const timer = setTimeout(() => (job.noticeable = true), QUIET_MS);
    jobs.add(job);
    try {
      return await work({
        signal: outer ? AbortSignal.any([outer, controller.signal]) : controller.signal,
        progress: (stage, fraction) => void Object.assign(job, { stage, fraction }),
      });
    } finally {
      clearTimeout(timer);
      jobs.delete(job);
    }
  }

  return { busy, shown, run, cancelAll: () => jobs.forEach((job) => job.cancel()) };
});
