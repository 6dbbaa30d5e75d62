/** Keeps the result for the latest key, which is compared as JSON. */
export function lastResult<Result>(): (key: unknown, compute: () => Result) => Result {
  let held: { key: string; result: Result } | undefined;
  return (key, compute) => {
    const text = JSON.stringify(key);
    if (held?.key !== text) held = { key: text, result: compute() };
    return held.result;
  };
}
