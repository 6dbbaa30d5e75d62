/** Whole numbers whose count is not known beforehand. Unlike an array, it keeps its memory when it is emptied. */
export class IntList {
  /** The first `length` count. */
  items: Int32Array;
  length = 0;

  constructor(expected = 1024) {
    this.items = new Int32Array(expected);
  }

  push(value: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = value;
  }

  /** Valid until the list changes. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(): void {
    const larger = new Int32Array(4 * this.length);
    larger.set(this.items);
    this.items = larger;
  }
}
