import type { Command } from 'commander';
import { addPointFlags, figure, fitPointFile, type PointFlags } from '../point-flags';
import { showProgress } from '../terminal';
import { parsePositive } from '../values';

async function run(input: string, flags: PointFlags & { readonly chartTolerance?: number }): Promise<void> {
  const { fitHeightField } = await import('../../models/atlas/height-field');
  const { atlasDocument } = await import('../../models/document');
  const { SHEET_ENDINGS } = await import('../../formats/export/open-surface');
  await fitPointFile(input, flags, SHEET_ENDINGS, ({ pointsMm, warnings }) => {
    const { charts, mesh, toleranceMm, largestResidualMm } = fitHeightField(
      pointsMm,
      flags.chartTolerance,
      showProgress,
    );
    const document = {
      format: 'voxform-height-atlas',
      version: 1,
      unit: 'mm',
      model: atlasDocument(charts, toleranceMm),
    };
    const missed =
      largestResidualMm > toleranceMm
        ? ['The points scatter by more than the chart tolerance. Give a larger one.']
        : [];
    const points = pointsMm.length / 3;
    return {
      sheet: { name: 'Height field', colour: '#6cc5a1', document, mesh },
      summary: { points, charts: charts.length, toleranceMm, largestResidualMm, warnings: [...warnings, ...missed] },
      lines: [
        `Points         ${points}`,
        `Charts         ${charts.length}, for a tolerance of ${figure(toleranceMm)} mm`,
        `Residual       ${figure(largestResidualMm)} mm at most`,
      ],
    };
  });
}

export function register(program: Command): void {
  const command = program
    .command('fit-heights')
    .description('blend quadrics into one smooth height field z = f(x, y) through scattered points')
    .option(
      '--chart-tolerance <mm>',
      'how far a quadric may lie from its points (default: 2% of the range of z)',
      parsePositive,
    );
  addPointFlags(command, 'write the atlas (.json) or its mesh (.stl .obj .ply .glb)').action(run);
}
