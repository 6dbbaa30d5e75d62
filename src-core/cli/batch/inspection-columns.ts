import type { Outcome } from './run-job';

type Report = Extract<Outcome, { status: 'done' }>['report'];

/** An inspection's figures as columns of the results. A row that was not inspected has none. */
export function inspectionColumns(report?: Report): Record<string, number | boolean> {
  const { thickness, pores, gauges = [], gaugeRelations = [], deviation, spacingAssumed } = report ?? {};
  const prefixed = (prefix: string, figures: object = {}) =>
    Object.entries(figures).map(([key, value]) => [prefix + key[0].toUpperCase() + key.slice(1), value]);
  const columns = [
    ['spacingAssumed', spacingAssumed],
    ...prefixed('thickness', thickness),
    ['porosity', pores?.porosity],
    ['pores', pores?.list.length],
    ['largestPoreMm', pores?.list.at(0)?.diameterMm],
    ['inclusions', pores?.inclusions.length],
    ['detectionLimitMm', pores?.detectionLimitMm],
    ...gauges.flatMap((gauge, at) => prefixed(`gauge${at + 1}`, gauge)),
    ...gaugeRelations.flatMap(({ between, ...relation }) => prefixed(`gauge${between.join('To')}`, relation)),
    ...prefixed('deviation', deviation),
  ];
  return Object.fromEntries(columns.filter(([, value]) => value !== undefined));
}
