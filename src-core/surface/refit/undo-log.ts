type Numbers = Int32Array | Uint32Array | Float64Array;

/** Records writes to typed arrays so that a trial can be taken back. Trials nest. */
export class UndoLog {
  private readonly arrays: Numbers[] = [];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];
  private size = 0;
  private depth = 0;

  set(array: Numbers, index: number, value: number): void {
    if (this.depth > 0) {
      this.arrays[this.size] = array;
      this.indices[this.size] = index;
      this.values[this.size++] = array[index];
    }
    array[index] = value;
  }

  /** Keeps what `trial` wrote if it returns true, and undoes it otherwise. */
  attempt(trial: () => boolean): boolean {
    const start = this.size;
    this.depth++;
    const kept = trial();
    this.depth--;
    if (!kept) {
      for (let at = this.size - 1; at >= start; at--) this.arrays[at][this.indices[at]] = this.values[at];
    }
    if (!kept || this.depth === 0) this.size = start;
    return kept;
  }
}
