import { computed, onScopeDispose, shallowRef, watch } from 'vue';
import type { ParamsOf, RequestName, ResultOf } from '../../src-core/host/protocol/requests';
import { request, workingScanId } from '../bridge/connection';
import { useJobStore } from './jobs';
import { useNoticeStore } from './notices';
import { useScanStore } from './scan';

export interface Answer<Name extends RequestName> {
  readonly params: ParamsOf<Name>;
  readonly value: ResultOf<Name>;
}

interface LatestOptions {
  /** Names the work in the status bar, should it take long. */
  readonly label: string;
  /** For long work: a change cancels the request under way, and the outdated answer is dropped at once. */
  readonly cancelOutdated?: boolean;
  /** The request needs no open scan, and its failure is left to the caller to show. */
  readonly beforeOpening?: boolean;
  /** The id of the scan to work on, in place of the active surface's. */
  readonly scan?: () => string | undefined;
}

/**
 * Keeps the host's answer to the current parameters; none while they are undefined. One request is under way at a
 * time and only the newest waits, so dragging a slider never builds a queue.
 */
export function useLatest<Name extends RequestName>(
  name: Name,
  parameters: () => ParamsOf<Name> | undefined,
  { label, cancelOutdated, beforeOpening, scan: scanId = () => workingScanId.value }: LatestOptions,
) {
  const [scan, jobs, notices] = [useScanStore(), useJobStore(), useNoticeStore()];
  const answer = shallowRef<Answer<Name>>();
  const failure = shallowRef<Error>();
  const summary = computed(() => scan.byId(scanId())?.summary);
  const wanted = computed(() => (summary.value || beforeOpening ? parameters() : undefined));
  let controller = new AbortController();
  let outdated = false;
  let fetching: Promise<void> | undefined;

  async function fetchUntilCurrent(): Promise<void> {
    // Changes made in one go are asked for together.
    await Promise.resolve();
    while (outdated) {
      outdated = false;
      const params = wanted.value;
      if (params === undefined) break;
      const { signal } = (controller = new AbortController());
      try {
        const value = await jobs.run(label, (options) => request(name, params, { ...options, scan: scanId() }), signal);
        if (!signal.aborted) [answer.value, failure.value] = [{ params, value }, undefined];
      } catch (error) {
        if (signal.aborted || outdated) continue;
        failure.value = error as Error;
        if (!beforeOpening) notices.fail(error);
      }
    }
    fetching = undefined;
  }

  function refresh(drop: boolean): void {
    if (drop) {
      controller.abort();
      answer.value = undefined;
    }
    outdated = true;
    fetching ??= fetchUntilCurrent();
  }

  watch(
    [() => JSON.stringify(wanted.value), summary],
    ([key, now], [, former]) => refresh(cancelOutdated || key === undefined || now !== former),
    { immediate: true, flush: 'pre' },
  );
  onScopeDispose(() => {
    outdated = false;
    controller.abort();
  });
  return { answer, failure, settled: async () => fetching, retry: () => refresh(false) };
}
