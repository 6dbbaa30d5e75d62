/** Told how far long work has come, from 0 to 1. It may throw to cancel the work, which then leaves nothing behind. */
export type Progress = (stage: string, fraction: number) => void;
