import { NORMAL } from './assembly/limits';
import type { RefitTeam } from './refit-team';

/** Merging ends once a round's attempts, beyond a few, succeed less often than this. */
const LEAST_SUCCESS = 0.08;
const FEW_ATTEMPTS = 40;
/** It also ends after so many rounds in which no patch has gone. */
const MOST_IDLE_ROUNDS = 3;
/** About this share of the candidates come to an attempt. */
const ATTEMPTED_SHARE = 0.5;

/** The patches not yet tried, the ones with most to spare around them first. */
function candidatesOf({ mesh, kernels, arrays }: RefitTeam): number[] {
  const used = mesh.usedPatches();
  const [shares, burdens] = [new Float64Array(mesh.capacity), new Float64Array(mesh.capacity)];
  for (const patch of used) shares[patch] = kernels.worstShare(patch);
  const untried = used.filter((patch) => !arrays.isTried[patch]);
  for (const patch of untried) {
    const around = mesh.patchesAround(mesh.cornersOf(patch));
    burdens[patch] = around.reduce((sum, other) => sum + shares[other], 0) / around.length + 0.3 * shares[patch];
  }
  return untried.sort((a, b) => burdens[a] - burdens[b]).slice(0, Math.max(60, 0.4 * used.length));
}

/** Fits the patches that a round's removals have strained, or all if there were none, and samples them again. */
function relax(team: RefitTeam): void {
  const used = team.mesh.usedPatches();
  const strained = used.filter((patch) => team.arrays.strains[patch] > 0);
  team.inZones('relax', team.mesh.verticesOf(strained.length > 0 ? strained : used));
  team.anchor(team.takeChanged(), NORMAL);
  team.arrays.strains.fill(0);
}

/** Removes patches until few more will go, or about `budget` attempts are spent. */
export function mergePatches(team: RefitTeam, budget: number): void {
  const { mesh, progress } = team;
  for (let spent = 0, idleRounds = 0; spent < budget && idleRounds < MOST_IDLE_ROUNDS;) {
    const before = mesh.patchCount;
    const candidates = candidatesOf(team).slice(0, FEW_ATTEMPTS + (budget - spent) / ATTEMPTED_SHARE);
    const report = (share: number) =>
      progress.reach('Merging patches', Math.min(1, (spent + share * ATTEMPTED_SHARE * candidates.length) / budget));
    report(0);
    const attempts = team.inZones('remove', candidates, 1 + idleRounds, report).reduce((sum, count) => sum + count, 0);
    relax(team);
    const removed = before - mesh.patchCount;
    if (removed < LEAST_SUCCESS * (attempts - FEW_ATTEMPTS)) return;
    spent += attempts;
    idleRounds = removed > 0 ? 0 : idleRounds + 1;
    // They are tried again, with more patience.
    if (removed === 0) team.arrays.isTried.fill(0);
  }
}
