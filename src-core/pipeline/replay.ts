import { isDeepStrictEqual } from 'node:util';
import type { Progress } from '../progress';
import type { Volume } from '../volume/volume';
import { Evolution } from './evolution';
import type { Amendment, Recipe } from './settings';

/** A setting that is undefined is the same as one that is absent. */
const same = (a: unknown, b: unknown) =>
  isDeepStrictEqual(JSON.parse(JSON.stringify(a)), JSON.parse(JSON.stringify(b)));

const within = ({ steps }: Evolution, { afterStep, settings }: Amendment): Amendment => ({
  afterStep: Math.min(afterStep, steps.length - 1),
  settings,
});

/**
 * Keeps one evolution, and brings it to any recipe by redoing only what differs. Undo, reopening a project and
 * recovery from a failed worker all come down to this.
 */
export class Replay {
  private held?: { evolution: Evolution; settings: Recipe['settings']; applied: Amendment[] };

  /** The recipe's evolution, with every amendment applied, and computed as far as `step` if it goes that far. */
  reach(volume: Volume, { settings, amendments }: Recipe, step: number, progress: Progress): Evolution {
    let held = this.held;
    // An interrupted step may leave the evolution half changed, so it is held again only after the work.
    this.held = undefined;
    if (held && same(held.settings, settings)) {
      const { applied, evolution } = held;
      let common = 0;
      while (common < Math.min(applied.length, amendments.length) && same(applied[common], amendments[common]))
        common++;
      if (common < applied.length) {
        // Amending forgets everything later, so an amendment at or before the first difference removes it.
        const replaced = common < amendments.length && amendments[common].afterStep <= applied[common].afterStep;
        if (!replaced && common > 0) evolution.amend(within(evolution, applied[common - 1]));
        held = replaced || common > 0 ? { ...held, applied: applied.slice(0, common) } : undefined;
      }
    } else held = undefined;
    held ??= { evolution: new Evolution(volume, settings, progress), settings, applied: [] };

    const { evolution, applied } = held;
    const advanceTo = (wanted: number) => {
      while (evolution.steps.length <= wanted && !evolution.finished) {
        const { step: latest, movingPatches, patches } = evolution.steps[evolution.steps.length - 1];
        progress(
          `Replaying step ${latest}`,
          Number.isFinite(step) ? latest / Math.max(step, wanted) : 1 - movingPatches / patches,
        );
        evolution.advance();
      }
    };
    for (const amendment of amendments.slice(applied.length)) {
      advanceTo(amendment.afterStep);
      evolution.amend(within(evolution, amendment));
      applied.push(amendment);
    }
    advanceTo(step);
    this.held = held;
    return evolution;
  }

  forget(): void {
    this.held = undefined;
  }
}
