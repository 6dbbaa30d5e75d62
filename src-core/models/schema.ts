import { z } from 'zod';
import type { ModelChoice } from './types';

const vec3 = z.tuple([z.number(), z.number(), z.number()]);

export const modelSchema: z.ZodType<ModelChoice> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('gbbs'), drags: z.array(z.object({ fromMm: vec3, toMm: vec3 })).optional() }),
  z.object({ kind: z.literal('atlas'), toleranceMm: z.number().positive().optional() }),
]);
