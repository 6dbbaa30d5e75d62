import { z } from 'zod';
import type { Edit } from '../../region/edits/types';
import type { Shape } from '../../region/level-set/shape';

/** Ten kilometres. Beyond any scan, and small enough that every voxel index stays exact. */
const mm = z.number().min(-1e7).max(1e7);
const point = z.tuple([mm, mm, mm]);
const direction = point.refine((vector) => vector.some((part) => part !== 0), 'a direction cannot be zero');
const length = mm.positive();
const side = z.int().min(2);
const stroke = { pointsMm: z.array(point).min(1), radiusMm: length };

export const shapeSchema: z.ZodType<Shape> = z.object({
  size: z.tuple([side, side, side]).refine(([i, j, k]) => i * j * k < 2 ** 31, 'the shape is too large'),
  affine: z.array(z.number()).length(12),
  levels: z.string(),
  territory: z.string().optional(),
  volumeMm3: z.number().positive().optional(),
});

export const editSchema: z.ZodType<Edit> = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.enum(['paint', 'erase']),
    ...stroke,
    disc: z.strictObject({ normal: direction, thicknessMm: length }).optional(),
    followEdges: z.boolean().optional(),
  }),
  z.strictObject({
    kind: z.literal('cut'),
    loopMm: z.array(point).min(3),
    direction,
    eyeMm: point.optional(),
    removes: z.enum(['inside', 'outside']),
    thicknessMm: length.optional(),
  }),
  z.strictObject({ kind: z.literal('fill-between') }),
  z.strictObject({ kind: z.enum(['keep-piece', 'remove-piece']), pointMm: point }),
  z.strictObject({ kind: z.enum(['grow', 'shrink']), distanceMm: length }),
  z.strictObject({ kind: z.literal('hollow'), thicknessMm: length }),
  z.strictObject({ kind: z.literal('smooth'), sizeMm: length, stroke: z.strictObject(stroke).optional() }),
  z.strictObject({ kind: z.enum(['unite', 'subtract', 'intersect']), shape: shapeSchema }),
  z.strictObject({ kind: z.literal('snap'), reachMm: length.optional() }),
]);
