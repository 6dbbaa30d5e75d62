import type { Command } from 'commander';
import type { FittedPatch } from '../../models/convex/report';
import { addPointFlags, figure, fitPointFile, type PointFlags } from '../point-flags';
import { showProgress } from '../terminal';

function describe({ rmsMm, largestResidualMm, gaussianRange }: FittedPatch): string {
  const [least, greatest] = gaussianRange.map(figure);
  return `${figure(rmsMm)} mm RMS, ${figure(largestResidualMm)} mm at most; Gaussian curvature ${least} to ${greatest} /mm²`;
}

async function run(input: string, flags: PointFlags): Promise<void> {
  const { fitConvex } = await import('../../models/convex/fit-convex');
  const { fitToSheet, summarizeFit } = await import('../../models/convex/sheet');
  const { PATCH_ENDINGS } = await import('../../formats/export/open-surface');
  await fitPointFile(input, flags, PATCH_ENDINGS, ({ pointsMm, warnings }) => {
    const fitted = fitConvex(pointsMm, showProgress);
    const fit = { ...fitted, warnings: [...warnings, ...fitted.warnings] };
    const radii = fit.patch.principalRadiiMm.flatMap((radius) => (radius === null ? [] : figure(radius)));
    const lines = [
      `Points         ${pointsMm.length / 3}`,
      `${fit.shape === 'convex' ? 'Convex patch' : 'Best plane  '}   ${describe(fit.patch)}`,
      `Unconstrained  ${describe(fit.unconstrained)}`,
      ...(radii.length > 0 ? [`Radii          ${radii.join(' and ')} mm, at the middle`] : []),
    ];
    return { sheet: fitToSheet(fit), summary: summarizeFit(fit), lines };
  });
}

export function register(program: Command): void {
  const command = program
    .command('fit-convex')
    .description('fit a patch that is certain to be convex to scattered points');
  addPointFlags(command, 'write the patch (.json .step .iges) or its mesh (.stl .obj .ply .glb)').action(run);
}
