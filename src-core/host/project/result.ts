import { deflateSync, inflateSync } from 'node:zlib';
import { z } from 'zod';
import type { StepEvent, StepSummary } from '../../balloon/types';
import { InputError } from '../../errors';
import { patchRegion, unfinishedAt, type Region } from '../../formats/export/region';
import { modelDocument } from '../../models/document';
import type { Evolution } from '../../pipeline/evolution';
import { DEFAULT_CHORD_VOXELS, type BezierSurface } from '../../surface/types';
import { voxelSizeOf } from '../../volume/affine';
import type { Grid } from '../../volume/volume';
import type { History } from '../protocol/evolution';

/** The most that one array may unpack to: the largest buffer that Electron allows, and ten times our largest surface. */
const MOST_BYTES = 2 ** 31 - 1;
/** A replay on one version is exact; this leaves room only for another machine's last digits. */
const SAME_POINT_MM = 1e-6;
/** Raise this in any release whose replays end elsewhere than those of the release before it. */
const METHOD = 4;

/** The surface of a run's step, as a project stores it, so that it outlasts any change of the method. */
export interface Result {
  /** The number of the method that made it. */
  readonly method?: number;
  /** Deflated and in Base64: the surface's 64-bit coordinates, and its 32-bit indices. Both are little-endian. */
  readonly pointsMm: string;
  readonly patches: string;
  /** What a patch JSON says of the surface's model. */
  readonly model?: object;
  readonly history: History;
}

// The timeline is only for show, so neither a figure that JSON cannot hold nor a new kind of step may refuse a file.
const figure = z.number().catch(0);
const anyText = <Text extends string>() => z.custom<Text>((value) => typeof value === 'string');

const stepSchema: z.ZodType<StepSummary> = z.object({
  step: z.int().nonnegative(),
  phase: anyText<StepSummary['phase']>(),
  patches: figure,
  movingPatches: figure,
  volumeMm3: figure,
  motionMm: figure,
  energyMm2: figure,
  events: z.array(
    z.object({
      kind: anyText<StepEvent['kind']>(),
      message: z.string(),
      positionMm: z.tuple([figure, figure, figure]).optional(),
    }),
  ),
});

export const resultSchema: z.ZodType<Result> = z.object({
  method: z.int().positive().optional(),
  pointsMm: z.string(),
  patches: z.string(),
  model: z.looseObject({}).optional(),
  history: z.object({
    steps: z.array(stepSchema).min(1),
    finished: z.boolean(),
    converged: z.boolean(),
    warnings: z.array(z.string()),
  }),
});

/** The fastest level: coordinates barely shrink at any. */
const pack = (values: ArrayBufferView) => deflateSync(values as Uint8Array, { level: 1 }).toString('base64');
const unpack = (text: string) =>
  new Uint8Array(inflateSync(Buffer.from(text, 'base64'), { maxOutputLength: MOST_BYTES })).buffer;

export function resultOf(evolution: Evolution, step: number): Result {
  const { pointsMm, patches } = evolution.surfaceAt(step);
  const { steps, finished, converged, warnings } = evolution;
  const model = evolution.modelAt(step);
  return {
    method: METHOD,
    pointsMm: pack(pointsMm),
    patches: pack(patches),
    model: model && modelDocument(model),
    history: { steps, finished, converged, warnings },
  };
}

function unpackSurface(result: Result): BezierSurface | undefined {
  try {
    return { pointsMm: new Float64Array(unpack(result.pointsMm)), patches: new Uint32Array(unpack(result.patches)) };
  } catch {
    return undefined;
  }
}

export function surfaceOf(result: Result): BezierSurface {
  const surface = unpackSurface(result);
  const isWhole = ({ pointsMm, patches }: BezierSurface) =>
    patches.length > 0 &&
    patches.length % 16 === 0 &&
    patches.every((point) => 3 * point + 2 < pointsMm.length) &&
    pointsMm.every(Number.isFinite);
  if (surface && isWhole(surface)) return surface;
  throw new InputError(
    'bad-project',
    'A surface stored in the project is damaged. Inflate it again, or open another copy.',
  );
}

export function regionOf(
  result: Result,
  step: number,
  grid: Grid,
  chordMm = DEFAULT_CHORD_VOXELS * voxelSizeOf(grid.affine),
): Region {
  return {
    ...patchRegion(surfaceOf(result), chordMm),
    ...unfinishedAt(result.history, step),
    ...(result.model && { modelDocument: result.model }),
  };
}

/** Whether it is known beforehand that no replay will arrive at a stored surface. */
export const isOfEarlierMethod = (result?: Result): boolean => (result?.method ?? METHOD) < METHOD;

/** Whether a replay has arrived at the stored surface of that step. */
export function arrivesAt(evolution: Evolution, step: number, result: Result): boolean {
  if (step >= evolution.steps.length) return false;
  const [replayed, stored] = [evolution.surfaceAt(step), surfaceOf(result)];
  return (
    replayed.pointsMm.length === stored.pointsMm.length &&
    replayed.patches.length === stored.patches.length &&
    stored.patches.every((point, at) => point === replayed.patches[at]) &&
    stored.pointsMm.every((value, at) => Math.abs(value - replayed.pointsMm[at]) <= SAME_POINT_MM)
  );
}
