import { MOST_PATCHES } from '../balloon/cell-ladder';
import { contour } from '../balloon/contour';
import { BalloonField } from '../balloon/field';
import { inflate } from '../balloon/inflate';
import type { Step } from '../balloon/step';
import type { StepEvent } from '../balloon/types';
import type { SoundSurface } from '../balloon/untangle';
import { InputError } from '../errors';
import { meshTopology } from '../mesh/topology';
import type { ModelStep } from '../models/types';
import type { Progress } from '../progress';
import { EDIT_NAMES, type Edit } from '../region/edits/types';
import { fieldOfDepth } from '../region/level-set/depth-field';
import { depthOnGrid } from '../region/level-set/level-set';
import { measureSurface } from '../surface/measure';
import { outermostPatches } from '../surface/pieces';
import { patchCount, type BezierSurface } from '../surface/types';
import { voxelSizeOf } from '../volume/affine';
import type { Volume } from '../volume/volume';
import { applyEdit, meshesToLevelSet, withShells } from './hand-edits';
import { same, type SegmentSettings } from './settings';
import type { RegionSource } from './solid-source';

/** A lattice this much coarser than the voxels loses detail that the user would miss. */
const WARNED_CELL_VOXELS = 1.5;

/** A step at which the region's own surface is finished, and perhaps some edits after it. */
export interface EditedStep extends ModelStep {
  readonly edited?: { readonly base?: Step; readonly edits: readonly Edit[]; readonly refusal?: string };
}

export const startsWith = (edits: readonly Edit[], start: readonly Edit[]): boolean =>
  start.every((edit, at) => edit === edits[at] || same(edit, edits[at] ?? null));

function stepOf(field: BalloonField, sound: SoundSurface, events: StepEvent[], before?: SoundSurface): Step {
  const { shells, genus } = meshTopology(sound.mesh);
  const [now, then] = before ? [sound, before].map(({ surface }) => measureSurface(surface)) : [];
  return {
    phase: 'fit',
    patches: patchCount(sound.surface),
    movingPatches: 0,
    motionMm: before ? Math.abs(now.volumeMm3 - then.volumeMm3) / now.areaMm2 : 0,
    events,
    eulerNumber: 2 * (shells - genus),
    hasReached: () => false,
    snapshot: { strideMm: field.voxelMm, draft: () => field.worldToSurface(sound.surface), sound: () => sound },
  };
}

function laidStep(
  volume: Volume,
  field: BalloonField,
  { fillCavities, keepOut }: SegmentSettings,
  before?: Step,
): Step {
  const { solid } = field.region as Required<RegionSource>;
  const { cell, ...laid } = contour(solid, field.chordMm);
  const outer = fillCavities ? outermostPatches(laid.mesh) : undefined;
  const filled = outer ? withShells(laid, (patch) => outer.has(patch), volume) : laid;
  const clear = keepOut && applyEdit({ volume, origin: solid }, filled, { kind: 'subtract', shape: keepOut }, []);
  const events: StepEvent[] = [{ kind: 'rebuild', message: 'Laid patches on the whole region at once.' }];
  if (cell > WARNED_CELL_VOXELS) {
    const lostMm = Number((cell * voxelSizeOf(solid.affine)).toPrecision(2));
    const message = `The region is too large to follow in full: parts and gaps under about ${lostMm} mm across may be missing.`;
    events.push({ kind: 'rebuild', message, warns: true });
  }
  return stepOf(field, clear && 'sound' in clear ? clear.sound : filled, events, before?.snapshot.sound());
}

/** The region's own surface: inflated from the seeds, laid on a solid that the source knows, or both in turn. */
function* baseSteps(
  volume: Volume,
  field: BalloonField,
  settings: SegmentSettings,
  start?: BezierSurface,
  rested?: Step,
  progress?: Progress,
) {
  const { solid, isSeedless }: RegionSource = field.region;
  const inflated = rested ?? (isSeedless ? undefined : yield* inflate(field, settings, start, MOST_PATCHES, progress));
  if (!solid) return inflated;
  if (inflated && !rested) yield inflated;
  return laidStep(volume, field, settings, inflated);
}

/**
 * The steps up to the last edit, which is returned. They start afresh, or go on `from` a step in another region, or from
 * one that has `rested` in this region. If the edits up to that step still stand, only the further ones are made.
 */
export function* editedSteps(
  volume: Volume,
  field: BalloonField,
  settings: SegmentSettings,
  progress?: Progress,
  from?: Pick<EditedStep, 'snapshot' | 'edited'>,
  rested?: EditedStep,
): Generator<Step, EditedStep> {
  const { edits = [], keepOut } = settings;
  const { solid: origin }: RegionSource = field.region;
  const made = rested?.edited ?? (rested && !origin ? { base: rested, edits: [] } : undefined);
  const start = from?.edited ? from.edited.base : from;
  const base = made ? made.base : yield* baseSteps(volume, field, settings, start?.snapshot.draft(), rested, progress);
  const goesOn = made && startsWith(edits, made.edits);
  let latest: EditedStep | undefined = goesOn
    ? rested
    : base && { ...base, ...(made && { events: [] }), edited: { base, edits: [] } };
  for (let at = latest?.edited?.edits.length ?? 0; at < edits.length; at++) {
    if (latest && latest !== rested) yield latest;
    const [name, before] = [EDIT_NAMES[edits[at].kind], latest?.snapshot.sound()];
    progress?.(name, at / edits.length);
    const outcome = applyEdit({ volume, origin, keepOut }, before, edits[at], edits.slice(0, at));
    const sound = 'sound' in outcome ? outcome.sound : before;
    const event: StepEvent =
      'sound' in outcome
        ? {
            kind: 'rebuild',
            message: `${name}: fitted ${outcome.isLocal ? 'the patches near it' : 'the surface'} again.`,
          }
        : { kind: 'rebuild', message: `Edit ${at + 1} (${name}) ${outcome.refusal}, and is passed over.`, warns: true };
    const refusal = 'refusal' in outcome ? outcome.refusal : undefined;
    if (sound)
      latest = { ...stepOf(field, sound, [event], before), edited: { base, edits: edits.slice(0, at + 1), refusal } };
  }
  if (latest) return latest;
  throw new InputError('nothing-to-edit', 'There is no surface to edit yet. Place a seed, or paint first.');
}

/** A model settles on the boundary of its field. Once the surface has been edited, that is the surface itself. */
export function fieldOfEdited(volume: Volume, step: Step): BalloonField {
  const set = meshesToLevelSet(volume, [step.snapshot.sound().mesh]);
  return new BalloonField(volume, fieldOfDepth(volume, depthOnGrid(set, volume)));
}
