import { z } from 'zod';
import {
  GAUGE_KINDS,
  MILLIMETRES_IN,
  type DeviationSettings,
  type GaugeRequest,
  type Unit,
} from '../../inspection/types';

/** The analyses to run on one surface. `Nominal` says how the nominal is given: as a mesh, or as where to find one. */
export interface InspectionRequest<Nominal> {
  readonly thickness?: { readonly limitMm?: number };
  readonly pores?: boolean;
  readonly gauges?: readonly GaugeRequest[];
  readonly deviation?: DeviationSettings & { readonly nominal: Nominal };
}

/** A mesh file, or another surface of the same project by its id. */
export type NominalSource = { readonly path: string } | { readonly surface: string };

const lengthMm = z.number().positive().optional();

export function inspectionSchema<Nominal>(nominal: z.ZodType<Nominal>) {
  return z.strictObject({
    thickness: z.strictObject({ limitMm: lengthMm }).optional(),
    pores: z.boolean().optional(),
    gauges: z
      .array(z.strictObject({ kind: z.enum(GAUGE_KINDS), pointMm: z.tuple([z.number(), z.number(), z.number()]) }))
      .optional(),
    deviation: z
      .strictObject({
        nominal,
        alignment: z.enum(['best-fit', 'none']).optional(),
        unit: z.enum(Object.keys(MILLIMETRES_IN) as Unit[]).optional(),
        toleranceMm: lengthMm,
      })
      .optional(),
  });
}

export const asksForAnything = ({ thickness, pores, gauges, deviation }: InspectionRequest<unknown>): boolean =>
  Boolean(thickness || pores || gauges?.length || deviation);
