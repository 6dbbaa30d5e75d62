/** A lattice of this spacing, in voxels, runs through any branch three voxels across. Coarser ones double it. */
const FINE_CELL = 1.5;
const COARSEST_CELL = 12;
/** A small region can afford the scan's own resolution. */
const FINEST_CELL = 1;
const MOST_PATCHES_AT_FINEST = 12_000;
/** Keeps the most porous body within about 1 GB, by giving it larger patches. */
export const MOST_PATCHES = 180_000;
/** A finer lattice finds more surface than a coarser one foretold, and may exceed the budget by this much. */
const OVERDRAFT = 1.25;

/** The cell that suits a body of that thickness: the radius of a ball with its ratio of volume to area. */
function cellForThickness(thickness: number): number {
  const doublings = Math.floor(Math.log2(thickness / (3 * FINE_CELL)));
  return Math.min(FINE_CELL * 2 ** Math.max(doublings, 0), COARSEST_CELL);
}

/** Chooses the spacing of one lattice after another, in voxels: as coarse as the body allows, then ever finer. */
export class CellLadder {
  cell: number;
  private hasDescended = false;
  /** Raised whenever a lattice exceeds the budget, so that the ladder never returns to it. */
  private least = FINEST_CELL;

  constructor(
    thickness: number,
    private readonly mostPatches: number,
  ) {
    this.cell = cellForThickness(thickness);
  }

  /** Whether the lattice misses no branch three voxels across. */
  get isFine(): boolean {
    return this.cell <= FINE_CELL;
  }

  /** Coarsens if the surface has outgrown the budget, or has come from a narrow start into a far wider space. */
  ascend(patches: number, thickness: number): boolean {
    const { cell } = this;
    if (patches > OVERDRAFT * this.mostPatches) {
      this.least = OVERDRAFT * cell;
      this.cell = 2 * cell;
    } else if (!this.hasDescended && cellForThickness(thickness) >= 4 * cell) {
      this.cell = cellForThickness(thickness);
    }
    return this.cell > cell;
  }

  /** Moves to the next smaller cell, unless none is left that is worth its patches. */
  descend(patches: number): boolean {
    const cellFor = (budget: number) => this.cell * Math.sqrt(patches / Math.min(budget, this.mostPatches));
    const wanted = this.isFine
      ? cellFor(MOST_PATCHES_AT_FINEST)
      : Math.max(this.cell / 2, FINE_CELL, cellFor(this.mostPatches));
    const finer = Math.max(wanted, this.least);
    if (finer >= 0.8 * this.cell) return false;
    this.cell = finer;
    return (this.hasDescended = true);
  }
}
