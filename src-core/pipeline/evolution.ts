import { BalloonField } from '../balloon/field';
import { describeForces } from '../balloon/forces';
import { measureDraft } from '../balloon/measures';
import type { Snapshot, Step } from '../balloon/step';
import type { StepForces, StepMeasures, StepSummary } from '../balloon/types';
import type { SoundSurface } from '../balloon/untangle';
import { InputError } from '../errors';
import { checkMesh, judgeMesh, type Checked } from '../mesh/check-mesh';
import type { ModelState } from '../models/types';
import type { Progress } from '../progress';
import type { RegionField } from '../region/types';
import { deformSurface } from '../surface/samples';
import type { BezierSurface, Tessellation } from '../surface/types';
import type { Volume } from '../volume/volume';
import { startsWith, type EditedStep } from './edit-steps';
import { warningsAmong, EventDetector } from './events';
import { regionFor } from './region-source';
import type { Amendment, SegmentSettings } from './settings';
import { runStages, sameRegion } from './stages';

interface Moment {
  readonly field: BalloonField;
  readonly snapshot: Snapshot;
  readonly model?: ModelState;
  readonly eulerNumber: number;
  readonly settings: SegmentSettings;
  readonly unsettled?: boolean;
  /** The step itself, once the balloon has come to rest. */
  readonly rested?: EditedStep;
  readonly edited?: EditedStep['edited'];
}

/** Volume and energy are measured when they are first read, since only the window shows them. */
function summaryOf(step: number, from: Step, events: StepSummary['events'], field: BalloonField): StepSummary {
  const { phase, patches, movingPatches, motionMm, snapshot } = from;
  let measures: StepMeasures | undefined;
  const measure = () => (measures ??= snapshot.measure?.() ?? measureDraft(field, snapshot.draft()));
  return {
    step,
    phase,
    patches,
    movingPatches,
    motionMm,
    events,
    get volumeMm3() {
      return measure().volumeMm3;
    },
    get energyMm2() {
      return measure().energyMm2;
    },
  };
}

/** A balloon in a scan, with its history. The same scan, settings and amendments always give the same steps. */
export class Evolution {
  readonly steps: StepSummary[] = [];
  private readonly moments: Moment[] = [];
  private field: BalloonField;
  private detector: EventDetector;
  private stages?: Generator<EditedStep, EditedStep>;
  private readonly report: Progress = (stage, fraction) => this.progress?.(stage, fraction);
  private shown?: { readonly moment: Moment; readonly sound: SoundSurface };

  /** Starts from the seeds; or, given `from`, as a copy of that evolution's steps which `amend` must then take on. */
  constructor(
    private readonly volume: Volume,
    private settings: SegmentSettings,
    /** Told of the work of whichever call comes next. */
    public progress?: Progress,
    from?: Evolution,
  ) {
    this.field = from?.field ?? this.fieldFor(settings);
    this.detector = new EventDetector(this.field);
    if (from) {
      this.steps.push(...from.steps);
      this.moments.push(...from.moments);
    } else {
      this.stages = runStages(volume, this.field, settings, this.report);
      this.advance();
    }
  }

  /** Another evolution that shares this one's steps up to the amendment. This one stays as it is. */
  amended(amendment: Amendment): Evolution {
    const branch = new Evolution(this.volume, this.settings, this.progress, this);
    branch.amend(amendment);
    return branch;
  }

  /**
   * The evolution whose latest settings have other edits. It shares this one's steps for as long as the edits agree,
   * which must be at least until step `since`, after which those settings took over.
   */
  reedited(settings: SegmentSettings, since: number): Evolution | undefined {
    const { edits = [], model } = settings;
    const afterStep = this.moments.findLastIndex(
      (moment) => !moment.model && moment.edited && startsWith(edits, moment.edited.edits),
    );
    if (afterStep <= since) return undefined;
    const branch = this.amended({ afterStep, settings });
    if (!model && this.moments[afterStep].edited?.edits.length === edits.length) branch.stages = undefined;
    return branch;
  }

  /** Why the last edit so far was passed over, if it was. */
  get refusal(): string | undefined {
    return this.moments.findLast(({ edited }) => edited)?.edited?.refusal;
  }

  /** The field under the latest settings. */
  get region(): RegionField {
    return this.field.region;
  }

  /** Whether the surface has come to rest and been fitted, so that no step is left. */
  get finished(): boolean {
    return !this.stages;
  }

  /** Whether it has finished with the surface at rest, and not because a fit ran out of iterations. */
  get converged(): boolean {
    return this.finished && !this.momentAt(this.steps.length - 1).unsettled;
  }

  get warnings(): string[] {
    const met = warningsAmong(this.steps.flatMap((step) => step.events));
    return [...met, ...(this.modelAt(this.steps.length - 1)?.warnings ?? [])];
  }

  /** Takes one step. Once finished, it returns the last one. */
  advance(): StepSummary {
    if (this.stages) {
      const { done, value: step } = this.stages.next();
      if (done) this.stages = undefined;
      const { phase, snapshot, model, edited, eulerNumber, unsettled } = step;
      const { field, settings, steps } = this;
      steps.push(summaryOf(steps.length, step, this.detector.eventsOf(step, steps.length), field));
      const rested = model || (phase === 'fit' && !snapshot.forces) ? step : undefined;
      this.moments.push({ field, snapshot, model, edited, eulerNumber, settings, unsettled, rested });
    }
    return this.steps[this.steps.length - 1];
  }

  /** Drops the steps after `afterStep`, and goes on from that step's surface. Bad settings change nothing. */
  amend({ afterStep, settings }: Amendment): void {
    const { eulerNumber, field, ...moment } = this.momentAt(afterStep);
    const rested = sameRegion(moment.settings, settings) ? moment.rested : undefined;
    this.field = rested ? field : this.fieldFor(settings);
    this.settings = settings;
    this.steps.length = this.moments.length = afterStep + 1;
    // The forces of this step led to the steps that have just been dropped.
    this.moments[afterStep] = { ...this.moments[afterStep], snapshot: { ...moment.snapshot, forces: undefined } };
    const sawBorder = this.steps.some(({ events }) => events.some(({ kind }) => kind === 'border'));
    this.detector = new EventDetector(this.field, eulerNumber, sawBorder);
    this.stages = runStages(this.volume, this.field, settings, this.report, moment, rested);
  }

  /** The surface after a step: closed, oriented and free of self-crossings. */
  surfaceAt(step: number): BezierSurface {
    return this.soundAt(step).surface;
  }

  /** The triangles of `surfaceAt` at the default chord, rounded to 32 bits and found free of crossings. */
  meshAt(step: number): Tessellation {
    return this.soundAt(step).mesh;
  }

  /** The same, checked for all that an export needs. */
  checkedMeshAt(step: number): Checked<Tessellation> {
    const { mesh, nesting } = this.soundAt(step);
    return nesting ? judgeMesh(mesh, new Uint32Array(), nesting) : checkMesh(mesh, true);
  }

  /** `surfaceAt` without its search for crossings, which takes seconds on a large surface and seldom changes it. */
  previewAt(step: number): BezierSurface {
    const { field, snapshot } = this.momentAt(step);
    return field.surfaceToWorld(snapshot.draft());
  }

  /** The control mesh or the charts behind a step's patches, once a model has taken over. */
  modelAt(step: number): ModelState | undefined {
    return this.momentAt(step).model;
  }

  /** The forces that moved a step's surface on. There are none where it was at rest, or was only laid out anew. */
  forcesAt(step: number): StepForces {
    const { field, snapshot } = this.momentAt(step);
    return describeForces(field, snapshot.draft(), snapshot.forces?.() ?? {}, snapshot.strideMm);
  }

  /** The surface of a step once its forces have moved it, before it is split or rebuilt for the next. */
  deformedAt(step: number): BezierSurface {
    return deformSurface(this.previewAt(step), this.forcesAt(step).motionsMm);
  }

  private fieldFor(settings: SegmentSettings): BalloonField {
    return new BalloonField(this.volume, regionFor(this.volume, settings, this.report), settings);
  }

  private momentAt(step: number): Moment {
    const moment = this.moments[step];
    if (moment) return moment;
    throw new InputError('no-such-step', `There is no step ${step}. Choose one from 0 to ${this.moments.length - 1}.`);
  }

  private soundAt(step: number): SoundSurface {
    const moment = this.momentAt(step);
    if (this.shown?.moment !== moment) this.shown = { moment, sound: moment.snapshot.sound() };
    return this.shown.sound;
  }
}

export interface EvolveOptions {
  /** In the order in which they were made. */
  readonly amendments?: readonly Amendment[];
  /** Stop after this step, finished or not. */
  readonly maxSteps?: number;
  readonly progress?: Progress;
}

/** Runs an evolution to its end. */
export function evolve(volume: Volume, settings: SegmentSettings, options: EvolveOptions = {}): Evolution {
  const { amendments = [], maxSteps = Infinity, progress } = options;
  const evolution = new Evolution(volume, settings, progress);
  const runTo = (last: number) => {
    while (!evolution.finished && evolution.steps.length <= last) {
      const { step, patches, movingPatches } = evolution.advance();
      progress?.(`Inflating, step ${step}`, 1 - movingPatches / patches);
    }
  };
  for (const amendment of amendments) {
    // A later amendment that rewinds further has undone this one.
    const undone = amendments
      .slice(amendments.indexOf(amendment) + 1)
      .some((later) => later.afterStep <= amendment.afterStep);
    if (undone || amendment.afterStep >= maxSteps) continue;
    runTo(amendment.afterStep);
    evolution.amend({ ...amendment, afterStep: Math.min(amendment.afterStep, evolution.steps.length - 1) });
  }
  runTo(maxSteps);
  return evolution;
}
