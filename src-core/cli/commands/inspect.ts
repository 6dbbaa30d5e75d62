import type { Command } from 'commander';
import { isProjectPath } from '../../host/protocol/project';
import { addExportFlags } from '../export-flags';
import { addHintFlags, requireSeed } from '../hint-flags';
import { addInputFlags, INPUT_HELP } from '../input-flags';
import { addInspectFlags, inspectOptions } from '../inspect-flags';
import { addModelFlags } from '../model-flags';
import { checkProjectFlags } from '../project-flags';
import type { InspectCommandFlags } from '../run-inspection';
import { parseCount } from '../values';

const EXAMPLE = `
Example:
  voxform inspect casting.nrrd --seed 12,0,-8 --thickness --pores --nominal casting.step -o report.html`;

async function inspect(input: string, flags: InspectCommandFlags, command: Command): Promise<void> {
  if (isProjectPath(input)) checkProjectFlags(input, command, inspectOptions());
  else requireSeed(flags);
  await (await import('../run-inspection')).runInspection(input, flags);
}

export function register(program: Command): void {
  const command = program
    .command('inspect')
    .description('measure wall thickness, pores, gauges and the deviation from a nominal part')
    .argument('<input>', `${INPUT_HELP}; or a .voxform project`)
    .option('--max-steps <n>', "stop early and inspect that step's surface", parseCount)
    .option('--json', 'print the result as JSON')
    .addHelpText('after', EXAMPLE);
  addInputFlags(addHintFlags(addInspectFlags(addExportFlags(addModelFlags(command))))).action(inspect);
  const output = command.options.find((option) => option.long === '--output')!;
  output.description = output.description.replace('write ', 'write the report (.html), ');
}
