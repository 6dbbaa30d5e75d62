import { shallowRef } from 'vue';

/** A question that a dialog shows while it is pending, and that the asker awaits. */
export function createQuestion<Details, Answer>(dismissed: Answer) {
  const pending = shallowRef<Details>();
  let resolve: ((answer: Answer) => void) | undefined;

  function answer(given: Answer = dismissed): void {
    pending.value = undefined;
    resolve?.(given);
  }

  function ask(details: Details): Promise<Answer> {
    answer();
    pending.value = details;
    return new Promise((resolver) => (resolve = resolver));
  }

  return { pending, ask, answer };
}
