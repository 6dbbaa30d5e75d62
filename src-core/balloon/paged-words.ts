const PAGE_BITS = 10;
const PAGE_SIZE = 2 ** PAGE_BITS;
/** Room that is never written costs nothing, whereas each growth copies all the pages. */
const [FIRST_PAGES, GROWTH] = [16, 4];

/** Up to 2^31 words, all zero at first, that take memory only where they are written. */
export class PagedWords {
  /** The pages in the order of their first writing, after one that stays blank. */
  private pool = new Int32Array(FIRST_PAGES * PAGE_SIZE);
  private used = PAGE_SIZE;
  /** Where each page starts in the pool. */
  private readonly starts: Int32Array;

  constructor(length: number) {
    this.starts = new Int32Array(Math.ceil(length / PAGE_SIZE));
  }

  get(index: number): number {
    return this.pool[this.starts[index >> PAGE_BITS] + (index & (PAGE_SIZE - 1))];
  }

  set(index: number, word: number): void {
    const start = this.starts[index >> PAGE_BITS] || this.addPage(index >> PAGE_BITS);
    this.pool[start + (index & (PAGE_SIZE - 1))] = word;
  }

  /** Visits, in order, the words that are neither zero nor `skipped`. */
  forEach(skipped: number, visit: (index: number, word: number) => void): void {
    const { starts, pool } = this;
    for (let page = 0; page < starts.length; page++) {
      const start = starts[page];
      for (let at = 0; start && at < PAGE_SIZE; at++) {
        const word = pool[start + at];
        if (word !== 0 && word !== skipped) visit(page * PAGE_SIZE + at, word);
      }
    }
  }

  private addPage(page: number): number {
    const { pool, used } = this;
    if (used === pool.length) {
      this.pool = new Int32Array(Math.min(GROWTH * used, (this.starts.length + 1) * PAGE_SIZE));
      this.pool.set(pool);
    }
    this.used += PAGE_SIZE;
    return (this.starts[page] = used);
  }
}
