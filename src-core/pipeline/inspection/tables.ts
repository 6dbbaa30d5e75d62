import type { Defect, Distribution } from '../../inspection/types';
import type { Vec3 } from '../../volume/vec3';
import type { Findings } from './inspector';
import { wordingFor } from './maps';

export const TABLES = ['thickness', 'pores', 'gauges', 'relations', 'deviation'] as const;
export type TableName = (typeof TABLES)[number];

export interface Table {
  readonly headings: readonly string[];
  readonly rows: readonly (readonly (string | number | undefined)[])[];
}

const NO_VECTOR = [undefined, undefined, undefined];

/** The list behind an analysis, with the unit in each heading. A map's table is its histogram. */
export function tableOf(findings: Findings, name: TableName): Table | undefined {
  const { pores, gauges, gaugeRelations } = findings.figures;
  const { unit } = wordingFor(findings);
  const [mm, centre] = [unit(), [...'xyz'].map((axis) => `Centre ${axis}, ${unit()}`)];
  const histogram = ({ histogram: { fromMm, stepMm, areasMm2 } }: Distribution): Table => {
    const edge = (bin: number) => Number((fromMm + bin * stepMm).toFixed(12));
    return {
      headings: [`From, ${mm}`, `To, ${mm}`, `Area, ${unit('²')}`],
      rows: areasMm2.map((area, bin) => [edge(bin), edge(bin + 1), area]),
    };
  };
  const defectRows = (kind: string, defects: readonly Defect[]) =>
    defects.map((each, at) => [
      at + 1,
      kind,
      each.volumeMm3,
      each.diameterMm,
      each.sphericity,
      each.surfaceDistanceMm,
      ...each.centreMm,
    ]);
  const direction = (vector?: Vec3) => vector ?? NO_VECTOR;
  switch (name) {
    case 'pores':
      return (
        pores && {
          headings: [
            'Number',
            'Kind',
            `Volume, ${unit('³')}`,
            `Diameter, ${mm}`,
            'Sphericity',
            `To the surface, ${mm}`,
            ...centre,
          ],
          rows: [...defectRows('pore', pores.list), ...defectRows('inclusion', pores.inclusions)],
        }
      );
    case 'gauges':
      return (
        gauges && {
          headings: [
            'Number',
            'Kind',
            `Diameter, ${mm}`,
            `Form error, ${mm}`,
            ...centre,
            ...[...'xyz'].map((axis) => `Direction ${axis}`),
          ],
          rows: gauges.map((each, at) => [
            at + 1,
            each.kind,
            each.diameterMm,
            each.formMm,
            ...each.centreMm,
            ...direction(each.axis ?? each.normal),
          ]),
        }
      );
    case 'relations':
      return gaugeRelations?.length
        ? {
            headings: ['From gauge', 'To gauge', `Distance, ${mm}`, 'Angle, °'],
            rows: gaugeRelations.map(({ between, distanceMm, angleDegrees }) => [...between, distanceMm, angleDegrees]),
          }
        : undefined;
    default:
      return findings.figures[name] && histogram(findings.figures[name]);
  }
}
