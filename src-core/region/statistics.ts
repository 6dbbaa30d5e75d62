/** The value below which a share of the values lie; NaN of none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return new Float64Array(values).sort()[Math.min(Math.floor(share * values.length), values.length - 1)] ?? NaN;
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

/** 0 up to `from`, 1 from `to` on, and linear between. */
export const ramp = (value: number, from: number, to: number): number => clamp((value - from) / (to - from), 0, 1);

export const fractionOf = (value: number): number => value - Math.floor(value);

/** At most `count` of the items, spread over all of them by the golden ratio so as to follow no row or column. */
export function spreadSample<Item>(items: ArrayLike<Item>, count: number): Item[] {
  if (items.length <= count) return Array.from(items);
  const sample: Item[] = [];
  for (let at = 0; at < count; at++) sample.push(items[Math.floor(fractionOf(at * 0.6180339887498949) * items.length)]);
  return sample;
}
