import type { Progress } from '../progress';
import type { Volume } from '../volume/volume';
import { Evolution } from './evolution';
import { same, type Recipe } from './settings';

/** A recipe with the edits of its last settings left out. */
const unedited = ({ settings, amendments }: Recipe) =>
  [{ afterStep: -1, settings }, ...amendments].map((each, at) =>
    at < amendments.length ? each : { ...each, settings: { ...each.settings, edits: undefined } },
  );

/** An evolution may hold several hundred megabytes, so only the last few are kept. */
const MOST_KEPT = 3;

interface Kept {
  readonly recipe: Recipe;
  readonly evolution: Evolution;
  /** The step after which each amendment took over. It is earlier than asked where the evolution had ended by then. */
  readonly cuts: readonly number[];
}

/**
 * Keeps the latest evolutions of a surface, and reaches any recipe from the one that shares the most with it. Undo,
 * reopening a project and recovery from a failed worker all come down to this.
 */
export class Replay {
  /** The one used last comes first. */
  private kept: Kept[] = [];

  /** The recipe's evolution, with every amendment applied, and computed as far as `step` if it goes that far. */
  reach(volume: Volume, recipe: Recipe, step: number, progress: Progress, expectedSteps?: number): Evolution {
    const { settings, amendments } = recipe;
    this.takeUpEdits(recipe, progress);
    const sharedWith = ({ recipe: other, cuts }: Kept) => {
      const differing = amendments.findIndex((amendment, at) => !same(amendment, other.amendments[at] ?? null));
      const common = differing < 0 ? amendments.length : differing;
      // Its steps are of use as far as its own further amendments have left them alone.
      const needed = amendments[common]?.afterStep ?? Infinity;
      const isIntact = cuts.slice(common).every((cut) => cut >= needed);
      return same(other.settings, settings) && isIntact ? common : -1;
    };
    const common = Math.max(-1, ...this.kept.map(sharedWith));
    const base = this.kept.find((kept) => common >= 0 && sharedWith(kept) === common);
    let evolution = base?.evolution ?? new Evolution(volume, settings, progress);
    evolution.progress = progress;
    const cuts = base?.cuts.slice(0, common) ?? [];

    const advanceTo = (wanted: number) => {
      while (evolution.steps.length <= wanted && !evolution.finished) {
        const { step: latest, movingPatches, patches } = evolution.steps[evolution.steps.length - 1];
        const last = expectedSteps ?? Math.max(step, wanted);
        progress(`Replaying step ${latest}`, Number.isFinite(last) ? latest / last : 1 - movingPatches / patches);
        this.guard(evolution, () => evolution.advance());
      }
    };
    for (const { afterStep, settings } of amendments.slice(cuts.length)) {
      advanceTo(afterStep);
      cuts.push(Math.min(afterStep, evolution.steps.length - 1));
      evolution = evolution.amended({ afterStep: cuts[cuts.length - 1], settings });
    }
    advanceTo(step);
    this.kept = [{ recipe, evolution, cuts }, ...this.kept.filter((kept) => kept.evolution !== evolution)].slice(
      0,
      MOST_KEPT,
    );
    return evolution;
  }

  /** Where a recipe differs from a kept one only in its edits, branches that one, so that no edit is made twice. */
  private takeUpEdits(recipe: Recipe, progress: Progress): void {
    if (this.kept.some((kept) => same(kept.recipe, recipe))) return;
    const base = this.kept.find((kept) => same(unedited(kept.recipe), unedited(recipe)));
    if (!base) return;
    base.evolution.progress = progress;
    const evolution = base.evolution.reedited((recipe.amendments.at(-1) ?? recipe).settings, base.cuts.at(-1) ?? -1);
    if (evolution) this.kept.unshift({ recipe, evolution, cuts: base.cuts });
  }

  /** Does work on an evolution, and forgets it if that is interrupted, since it may be left half changed. */
  guard<Result>(evolution: Evolution, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      this.kept = this.kept.filter((kept) => kept.evolution !== evolution);
      throw error;
    }
  }
}
