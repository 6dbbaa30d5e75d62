import { z } from 'zod';
import { InputError } from '../../errors';
import { parsePointTable } from './point-table';
import type { PointSet } from './types';
import { millimetresPer } from './units';

const Markups = z.object({
  markups: z.array(
    z.object({
      coordinateSystem: z.enum(['LPS', 'RAS']).default('LPS'),
      /** A unit's symbol, or a coded entry that starts with it. */
      coordinateUnits: z.union([z.string(), z.array(z.string())]).default('mm'),
      controlPoints: z
        .array(z.object({ position: z.unknown().optional(), positionStatus: z.string().default('defined') }))
        .default([]),
    }),
  ),
});
const Position = z.tuple([z.number(), z.number(), z.number()]);

/** The placed control points of every markup in a 3D Slicer `.mrk.json` file. */
export function parseMarkupsJson(text: string, name: string): PointSet {
  const fault = (cause: string) =>
    new InputError('bad-markups', `${name} ${cause}. Save the markups again in 3D Slicer.`);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    throw fault('is not complete JSON');
  }
  const parsed = Markups.safeParse(document);
  if (!parsed.success)
    throw fault(`is no markups file: "${parsed.error.issues[0].path.join('.')}" is missing or wrong`);

  const points = parsed.data.markups.flatMap(({ coordinateSystem, coordinateUnits, controlPoints }) => {
    const [unit] = [coordinateUnits].flat();
    const factor = millimetresPer(unit);
    if (!factor) throw fault(`has the unknown unit "${unit}"`);
    const sign = coordinateSystem === 'RAS' ? -1 : 1;
    return controlPoints
      .filter((point) => point.positionStatus === 'defined')
      .flatMap((point) => {
        const position = Position.safeParse(point.position).data;
        if (!position) throw fault('has a control point whose position is not three numbers');
        return [sign * position[0] * factor, sign * position[1] * factor, position[2] * factor];
      });
  });
  return { pointsMm: Float64Array.from(points), warnings: [] };
}

/** 3D Slicer's older `.fcsv`: a table under comments. It is in RAS unless it says LPS, by name or as 1. */
export function parseFiducials(text: string, name: string): PointSet {
  const system = /^#\s*CoordinateSystem\s*=\s*(\w+)/im.exec(text)?.[1].toUpperCase() ?? 'RAS';
  if (!['LPS', 'RAS', '0', '1'].includes(system)) {
    throw new InputError('bad-markups', `${name} is in the coordinate system ${system}. Save it in LPS or RAS.`);
  }
  const { pointsMm, warnings } = parsePointTable(text.replace(/^#\s*columns\s*=\s*/im, ''), name, '.');
  const isRas = system === 'RAS' || system === '0';
  return { pointsMm: pointsMm.map((value, at) => (isRas && at % 3 < 2 ? -value : value)), warnings };
}
