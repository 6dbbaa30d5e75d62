const PAGE_BITS = 10;
const PAGE_SIZE = 2 ** PAGE_BITS;
const BLANK = new Int32Array(PAGE_SIZE);

/** Up to 2^31 words, all zero at first, that take memory only where they are written. */
export class PagedWords {
  private readonly pages: Int32Array[];

  constructor(length: number) {
    this.pages = new Array<Int32Array>(Math.ceil(length / PAGE_SIZE)).fill(BLANK);
  }

  get(index: number): number {
    return this.pages[index >> PAGE_BITS][index & (PAGE_SIZE - 1)];
  }

  set(index: number, word: number): void {
    const page = index >> PAGE_BITS;
    if (this.pages[page] === BLANK) this.pages[page] = new Int32Array(PAGE_SIZE);
    this.pages[page][index & (PAGE_SIZE - 1)] = word;
  }

  /** Visits the words that are not zero, in order. */
  forEach(visit: (index: number, word: number) => void): void {
    this.pages.forEach((words, page) => {
      if (words === BLANK) return;
      for (let at = 0; at < PAGE_SIZE; at++) if (words[at]) visit(page * PAGE_SIZE + at, words[at]);
    });
  }
}
