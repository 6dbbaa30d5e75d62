import type { Progress } from '../../progress';

/** Where each stage starts and ends in the whole, about as the time of a large refit divides. */
const STAGES = {
  'Laying out patches': [0, 0.15],
  'Fitting patches': [0.15, 0.4],
  'Refining patches': [0.4, 0.5],
  'Merging patches': [0.5, 0.8],
  'Checking patches': [0.8, 0.88],
  'Seeking crossings': [0.88, 1],
} as const;

/** Turns the progress of the stages into that of the whole refit, which never goes back, though a stage may recur. */
export class RefitProgress {
  private stage: keyof typeof STAGES = 'Laying out patches';
  private fraction = 0;

  constructor(private readonly progress?: Progress) {}

  reach(stage: keyof typeof STAGES, share: number): void {
    const [start, end] = STAGES[stage];
    this.stage = stage;
    this.fraction = Math.max(this.fraction, start + share * (end - start));
    this.repeat();
  }

  /** Gives the listener a chance to cancel. */
  readonly repeat = (): void => this.progress?.(this.stage, this.fraction);
}
