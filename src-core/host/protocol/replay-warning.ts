import type { StepSummary } from '../../evolution/types';
import type { SurfaceEntry } from './project';

/** A replay is exact on one version of Voxform; this leaves room only for another machine's last digits. */
const RELATIVE_TOLERANCE = 1e-6;

/** One warning if a replay did not arrive at the surface that was saved, else none. */
export function replayWarning({ name, run }: SurfaceEntry, steps: readonly StepSummary[]): string[] {
  if (!run) return [];
  const { volumeMm3 } = steps[Math.min(run.step, steps.length - 1)];
  if (Math.abs(volumeMm3 - run.volumeMm3) <= RELATIVE_TOLERANCE * Math.abs(run.volumeMm3)) return [];
  const [now, saved] = [volumeMm3, run.volumeMm3].map((value) => value.toFixed(1));
  return [
    `The replay of ${name} encloses ${now} mm³, and enclosed ${saved} mm³ when it was saved. The scan's placement or Voxform's version has changed; check the surface.`,
  ];
}
