import type { BalloonField } from '../../balloon/field';
import { meanMotionMm } from '../../balloon/forces';
import type { Step } from '../../balloon/step';
import { soundOrUndefined } from '../../balloon/untangle';
import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import { sampleSurface } from '../../surface/samples';
import { splitLongPatches } from '../../surface/split';
import { patchCount } from '../../surface/types';
import { withPatchesUpTo } from '../soundness';
import type { ModelStep } from '../types';
import { fitAtlas, type Atlas } from './fit-atlas';

/** Above the noise of a fitted surface, and below what shows on a slice. */
const DEFAULT_TOLERANCE_VOXELS = 0.2;
/** The patches follow the blend only at their samples, a third of this apart. */
const WIDEST_PATCH_VOXELS = 6;
/** A surface this small can afford four times the patches, which follow the blend's tangents much better. */
const MOST_QUARTERED_PATCHES = 4000;

function warningsOf({ charts, toleranceMm, unblendedShare }: Atlas): string[] {
  const warnings = [];
  const loose = charts.filter(({ chart }) => chart.residualMm > toleranceMm);
  if (loose.length > 0) {
    const worstMm = loose.reduce((worst, { chart }) => Math.max(worst, chart.residualMm), 0);
    warnings.push(
      `${loose.length} of ${charts.length} charts lie where the surface bends too sharply for the tolerance, and miss it by up to ${worstMm.toPrecision(2)} mm.`,
    );
  }
  if (unblendedShare > 0) {
    warnings.push(
      `${(100 * unblendedShare).toPrecision(2)}% of the surface stays with the Bézier patches, at creases or thin walls where the blend would fail or cross itself. A smaller chart tolerance lessens that.`,
    );
  }
  return warnings;
}

/** Two steps: the charts are laid over the resting balloon, and their blend then draws its samples onto itself. */
export function* atlasSteps(
  field: BalloonField,
  balloon: Step,
  givenMm?: number,
  progress?: Progress,
): Generator<ModelStep, ModelStep> {
  const toleranceMm = givenMm ?? DEFAULT_TOLERANCE_VOXELS * field.voxelMm;
  if (!(toleranceMm > 0))
    throw new InputError('bad-tolerance', `${toleranceMm} cannot be a chart tolerance. Give a length above 0.`);
  const coarse = withPatchesUpTo(field, balloon.snapshot.sound().surface, WIDEST_PATCH_VOXELS);
  const source = patchCount(coarse) <= MOST_QUARTERED_PATCHES ? splitLongPatches(coarse, 0) : coarse;
  const { atlas, sound } = fitAtlas(source, toleranceMm, field.voxelMm, progress);
  const common = {
    ...balloon,
    patches: patchCount(source),
    model: { shape: atlas, balloon, warnings: warningsOf(atlas) },
  };
  const forces = () => {
    const [from, to] = [source, sound.surface].map((surface) => sampleSurface(field.worldToSurface(surface)).pointsMm);
    return { boundary: to.map((coordinate, at) => coordinate - from[at]) };
  };
  yield {
    ...common,
    movingPatches: common.patches,
    motionMm: 0,
    events: [{ kind: 'rebuild', message: `Changed to an atlas of ${atlas.charts.length} quadrics.` }],
    snapshot: {
      strideMm: field.voxelMm,
      draft: () => field.worldToSurface(source),
      sound: () => soundOrUndefined(source, field.chordMm) ?? balloon.snapshot.sound(),
      forces,
    },
  };
  return {
    ...common,
    motionMm: meanMotionMm(forces()),
    snapshot: { strideMm: field.voxelMm, draft: () => field.worldToSurface(sound.surface), sound: () => sound },
  };
}
