import type { Command } from 'commander';
import { InputError } from '../../errors';
import { checkNotInput } from '../../formats/check-not-input';
import { checkPathOutput, encodePathCsv } from '../../formats/export/path-csv';
import { writeWhole } from '../../formats/write-whole';
import { voxelSizeOf } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import { addHintFlags, toSegmentSettings, type HintFlags } from '../hint-flags';
import { addInputFlags, INPUT_HELP, openInput, type InputFlags } from '../input-flags';
import { figure } from '../point-flags';
import { printJson, printLine, printWarnings, showProgress } from '../terminal';
import { parseNonNegative, parseTriple } from '../values';

interface PathFlags extends InputFlags, HintFlags {
  readonly from: Vec3;
  readonly to: Vec3;
  readonly radius: number;
  readonly output?: string;
  readonly json?: boolean;
}

async function run(input: string, flags: PathFlags): Promise<void> {
  const { from: fromMm, to: toMm, radius: radiusMm, output } = flags;
  if (output !== undefined) {
    checkPathOutput(output);
    checkNotInput(output, input);
  }
  const { volume, warnings: scanWarnings } = await openInput(input, flags);
  const { evolve } = await import('../../pipeline/evolution');
  const { FreeSpace } = await import('../../freespace/free-space');
  const { explainBlockage, planPath } = await import('../../freespace/plan-path');

  const settings = toSegmentSettings(flags, volume);
  const seedsMm = settings.seedsMm.length > 0 ? settings.seedsMm : [fromMm];
  const evolution = evolve(volume, { ...settings, seedsMm }, { progress: showProgress });
  printWarnings(evolution.warnings);
  const space = new FreeSpace(evolution.meshAt(evolution.steps.length - 1));
  const plan = planPath(space, { fromMm, toMm, radiusMm }, voxelSizeOf(volume.affine), showProgress);
  const { found, lengthMm, narrowest, passingRadiusMm } = plan;
  if (found && output !== undefined) writeWhole(output, encodePathCsv(plan));

  if (flags.json) {
    const warnings = [...scanWarnings, ...evolution.warnings];
    printJson({ found, radiusMm, ...(found ? { lengthMm } : { passingRadiusMm }), narrowest, warnings });
  }
  if (!found || !narrowest) throw new InputError('no-path', explainBlockage(plan, radiusMm));
  if (flags.json) return;
  printLine(`Length     ${figure(lengthMm)} mm`);
  printLine(
    `Narrowest  ${figure(narrowest.clearanceMm)} mm from a wall, ${figure(narrowest.distanceMm)} mm from the start`,
  );
  if (output !== undefined) printLine(`Wrote      ${output}`);
}

export function register(program: Command): void {
  const command = program
    .command('path')
    .description('find a short, smooth path along which a ball stays inside a region')
    .argument('<input>', `${INPUT_HELP}; or a point cloud (XYZ, PLY)`)
    .requiredOption('--from <x,y,z>', 'the start, which is also the seed unless one is given', parseTriple)
    .requiredOption('--to <x,y,z>', 'the goal', parseTriple)
    .option('--radius <mm>', "the ball's radius", parseNonNegative, 0)
    .option('-o, --output <file>', 'write the path and its clearance (.csv)')
    .option('--json', 'print the result as JSON');
  addInputFlags(addHintFlags(command)).action(run);
}
