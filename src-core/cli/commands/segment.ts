import type { Command } from 'commander';
import { addExportFlags, checkExportFlags, type ExportFlags } from '../export-flags';
import { addHintFlags, requireSeed, type HintFlags } from '../hint-flags';
import { addInputFlags, INPUT_HELP, type InputFlags } from '../input-flags';
import { addModelFlags, type ModelFlags } from '../model-flags';
import { parseCount } from '../values';

export interface SegmentFlags extends InputFlags, HintFlags, ModelFlags, ExportFlags {
  readonly maxSteps?: number;
  readonly json?: boolean;
}

async function segment(input: string, flags: SegmentFlags): Promise<void> {
  requireSeed(flags);
  checkExportFlags(flags, input);
  const { segmentScan } = await import('../segment-scan');
  await segmentScan(input, flags);
}

export function register(program: Command): void {
  const command = program
    .command('segment')
    .description('inflate a surface from a seed to the boundary of its region')
    .argument('<input>', INPUT_HELP)
    .option('--max-steps <n>', "stop early and write that step's surface", parseCount)
    .option('--json', 'print the result as JSON');
  addInputFlags(addHintFlags(addExportFlags(addModelFlags(command)))).action(segment);
}
