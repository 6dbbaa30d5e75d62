/** A binary heap of whole numbers, which leave in the order of their keys. */
export class MinHeap {
  private readonly items: number[] = [];
  private readonly keys: number[] = [];

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  push(item: number, key: number): void {
    const { items, keys } = this;
    let at = items.length;
    for (let parent = (at - 1) >> 1; at > 0 && keys[parent] > key; at = parent, parent = (at - 1) >> 1) {
      items[at] = items[parent];
      keys[at] = keys[parent];
    }
    items[at] = item;
    keys[at] = key;
  }

  pop(): number {
    const { items, keys } = this;
    const [first, last] = [items[0], items.length - 1];
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      if (child + 1 < last && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= keys[last]) break;
      items[at] = items[child];
      keys[at] = keys[child];
    }
    items[at] = items[last];
    keys[at] = keys[last];
    items.pop();
    keys.pop();
    return first;
  }
}
