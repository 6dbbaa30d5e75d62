import { InputError } from '../../errors';
import type { Vec3 } from '../../volume/vec3';
import { checkWritable } from '../write-whole';

interface Station {
  readonly positionMm: Vec3;
  readonly distanceMm: number;
  readonly clearanceMm: number;
}

export function checkPathOutput(path: string): void {
  if (!/\.csv$/i.test(path))
    throw new InputError('unknown-export-format', `Cannot write ${path}: a path is a table. End the name in .csv.`);
  checkWritable(path);
}

/** A header, then a row a station: its LPS position, its distance along the path and its clearance, in millimetres. */
export function encodePathCsv({ stations }: { readonly stations: readonly Station[] }): string {
  const row = (values: number[]) => values.map((value) => Number(value.toPrecision(10))).join(',');
  const rows = stations.map(({ positionMm, distanceMm, clearanceMm }) => row([...positionMm, distanceMm, clearanceMm]));
  return `${['x,y,z,distance_mm,clearance_mm', ...rows].join('\n')}\n`;
}
