import { z } from 'zod';
import { MOST_STIFFNESS } from '../../balloon/types';
import type { OpenOptions } from '../../formats/scan';
import { modelSchema } from '../../models/schema';
import { inspectionSchema } from '../../pipeline/inspection/request';
import type { SegmentSettings } from '../../pipeline/settings';
import { cross, length } from '../../volume/vec3';
import { VOXEL_ARRAYS, type VoxelType } from '../../volume/volume';
import { COLOUR_MAP_IDS, FIRST_SCAN, LAYERS, PLANES, scanIdOf, SWITCHES, type View } from '../protocol/project';
import { SLAB_PROJECTIONS } from '../protocol/slices';
import { editSchema, shapeSchema } from './edit-schema';
import { resultSchema } from './result';

const vec3 = z.tuple([z.number(), z.number(), z.number()]);
const direction = vec3.refine((vector) => vector.some((part) => part !== 0), 'a direction cannot be zero');
const pair = z.tuple([z.number(), z.number()]);
const positive = z.number().positive();
const nonNegative = z.number().nonnegative();
const step = z.int().nonnegative();
const share = z.number().min(0).max(1);
const colour = z.string().regex(/^#[0-9a-f]{6}$/i);
const greyWindow = z.object({ level: z.number(), width: positive });

const openOptions: z.ZodType<OpenOptions> = z.strictObject({
  series: z.string().optional(),
  spacing: vec3.optional(),
  raw: z
    .object({
      size: vec3.optional(),
      type: z.enum(Object.keys(VOXEL_ARRAYS) as VoxelType[]).optional(),
      endian: z.enum(['little', 'big']).optional(),
      skipBytes: nonNegative.optional(),
    })
    .optional(),
  crop: z.object({ from: vec3, to: vec3 }).optional(),
  downsample: vec3.optional(),
});

const barrier = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('point'), centreMm: vec3, radiusMm: positive }),
  z.object({ kind: z.literal('plane'), pointMm: vec3, normal: direction, radiusMm: positive.optional() }),
]);

const edgeFields = { sigmaMm: nonNegative.optional(), low: nonNegative.optional(), high: nonNegative.optional() };

export const settingsSchema: z.ZodType<SegmentSettings> = z.strictObject({
  seedsMm: z.array(vec3),
  exclusionsMm: z.array(vec3).optional(),
  clickOrder: z.array(z.enum(['seed', 'exclusion'])).optional(),
  candidate: z.int().positive().optional(),
  roughRadiusMm: positive.optional(),
  range: pair.optional(),
  minRadiusMm: nonNegative.optional(),
  boxMm: z.object({ min: vec3, max: vec3 }).optional(),
  barriers: z.array(barrier).optional(),
  sigmaMm: nonNegative.optional(),
  stopAt: z.enum(['region', 'edges']).optional(),
  edges: z.strictObject(edgeFields).optional(),
  stiffness: nonNegative.max(MOST_STIFFNESS).optional(),
  fillCavities: z.boolean().optional(),
  everyPiece: z.boolean().optional(),
  shape: shapeSchema.optional(),
  keepOut: shapeSchema.optional(),
  edits: z.array(editSchema).optional(),
  model: modelSchema.optional(),
});

const nominalSource = z.union([
  z.object({ path: z.string().min(1), relativePath: z.string().optional() }),
  z.object({ surface: z.string() }),
]);

const surface = z.object({
  id: z.string(),
  name: z.string(),
  colour,
  label: z
    .string()
    .regex(/^-?\d{1,20}$/)
    .optional(),
  visible: z.boolean(),
  scan: z.string().optional(),
  settings: settingsSchema,
  inspection: inspectionSchema(nominalSource).optional(),
  run: z
    .object({
      settings: settingsSchema,
      amendments: z.array(z.object({ afterStep: step, settings: settingsSchema })),
      step,
      result: resultSchema.optional(),
    })
    .optional(),
});

const screenAxes = z
  .object({ right: vec3, down: vec3 })
  .refine(({ right, down }) => length(cross(right, down)) > 0, 'the two directions span no plane');

const view: z.ZodType<View> = z.object({
  cursorMm: vec3,
  shownScan: z.string().optional(),
  window: greyWindow,
  overlay: z
    .object({ scan: z.string(), window: greyWindow, colourMap: z.enum(COLOUR_MAP_IDS), opacity: share })
    .optional(),
  turned: z.partialRecord(z.enum(PLANES), screenAxes).optional(),
  slab: z.object({ projection: z.enum(SLAB_PROJECTIONS), thicknessMm: positive }).optional(),
  anatomical: z.boolean().optional(),
  layer: z.enum(LAYERS),
  zooms: z.record(z.enum(PLANES), z.object({ zoom: positive, panMm: pair })),
  camera: z.object({ targetMm: vec3, forward: direction, up: direction, distanceMm: positive }),
  shown: z.array(z.enum(SWITCHES)),
  clip: z.enum(PLANES).optional(),
  transfer: z
    .array(z.object({ value: z.number(), opacity: share, colour }))
    .min(2)
    .optional(),
  threshold: z.number().optional(),
  colouring: z.enum(['speed', 'state', 'distance', 'curvature']).optional(),
  enlarged: z.enum([...PLANES, 'scene']).optional(),
  activeSurface: z.string().optional(),
});

const scanReference = z.object({
  path: z.string().min(1),
  relativePath: z.string().optional(),
  options: openOptions,
  fingerprint: z.string(),
});

const project = z.object({
  scan: scanReference,
  otherScans: z.array(scanReference.extend({ id: z.string() })).optional(),
  edges: z.object(edgeFields),
  surfaces: z
    .array(surface)
    .refine((all) => new Set(all.map(({ id }) => id)).size === all.length, 'two surfaces have one id'),
  measurements: z.array(z.object({ id: z.string(), pointsMm: z.array(vec3).min(2).max(3) })),
  tools: z.record(z.string(), z.unknown()),
  draftOf: z.string().optional(),
  view: view.optional(),
});

export const projectSchema = project.refine(
  ({ surfaces, otherScans = [] }) =>
    surfaces.every((each) => [FIRST_SCAN, ...otherScans.map(({ id }) => id)].includes(scanIdOf(each))),
  { path: ['surfaces'], message: 'a surface names a scan that the project lacks' },
);
