import { Option, type Command } from 'commander';
import { InputError } from '../errors';
import type { ModelChoice } from '../models/types';
import { parsePositive } from './values';

export interface ModelFlags {
  readonly model?: 'bezier' | 'gbbs' | 'atlas';
  readonly chartTolerance?: number;
}

export function addModelFlags(command: Command): Command {
  const model = new Option(
    '--model <model>',
    'finish as Bézier patches, a smooth B-spline, or blended quadrics (default: bezier)',
  );
  return command
    .addOption(model.choices(['bezier', 'gbbs', 'atlas']))
    .option(
      '--chart-tolerance <mm>',
      'atlas: how far a quadric may lie from the surface (default: 0.2 voxel)',
      parsePositive,
    );
}

export function toModelChoice({ model, chartTolerance }: ModelFlags): ModelChoice | undefined {
  if (model === 'atlas') return { kind: 'atlas', toleranceMm: chartTolerance };
  if (chartTolerance !== undefined) {
    throw new InputError('needs-atlas', '--chart-tolerance belongs to the atlas. Add --model atlas, or leave it out.');
  }
  return model === 'gbbs' ? { kind: 'gbbs' } : undefined;
}
