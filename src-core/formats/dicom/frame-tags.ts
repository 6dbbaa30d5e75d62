import type { DataSet } from './data-set';

/** The tags that hold for one frame: those of its own functional group, then of the shared one, then the plain ones. */
export class FrameTags {
  constructor(
    readonly dataSet: DataSet,
    private readonly groups: readonly (DataSet | undefined)[],
    readonly index: number,
  ) {}

  /** The data set that states `tag`, which an enhanced object keeps in the macro `sequence`. */
  holderOf(sequence: number, tag: number): DataSet {
    for (const group of this.groups) {
      const macro = group?.items(sequence)[0];
      if (macro?.elements.get(tag)?.length) return macro;
    }
    return this.dataSet;
  }

  numbers(sequence: number, tag: number, usualVr?: string): number[] {
    return this.holderOf(sequence, tag).numbers(tag, usualVr);
  }

  text(sequence: number, tag: number): string {
    return this.holderOf(sequence, tag).text(tag);
  }
}

export const firstStated = (...choices: (number[] | undefined)[]) => choices.find((values) => values?.length) ?? [];
