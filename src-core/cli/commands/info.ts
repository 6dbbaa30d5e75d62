import type { Command } from 'commander';
import { rounded } from '../../formats/faults';
import type { Scan } from '../../formats/scan';
import { valueRange } from '../../formats/voxels/value-range';
import { affineColumn, spacingOf } from '../../volume/affine';
import { normalize, scale, type Vec3 } from '../../volume/vec3';
import { voxelToWorld } from '../../volume/volume';
import { addInputFlags, INPUT_HELP, openInput, type InputFlags } from '../input-flags';
import { printJson, printLine } from '../terminal';

const ORDERS = ['012', '021', '102', '120', '201', '210'].map((order) => [...order].map(Number));

/** The side of the patient that each axis points to. Oblique axes may lean most to the same one, so all are matched at once. */
function sidesOf(directions: readonly Vec3[]): string {
  const agreement = (order: number[]) => order.reduce((sum, axis, n) => sum + Math.abs(directions[n][axis]), 0);
  const best = ORDERS.reduce((most, order) => (agreement(order) > agreement(most) ? order : most));
  return best.map((axis, n) => (directions[n][axis] > 0 ? 'LPS' : 'RAI')[axis]).join('');
}

function reportOf({ volume, ...facts }: Scan) {
  const { size, affine, type } = volume;
  const directions = [0, 1, 2].map((axis) => normalize(affineColumn(affine, axis)));
  return {
    ...facts,
    size,
    type,
    spacingMm: spacingOf(affine),
    originMm: affineColumn(affine, 3),
    centreMm: voxelToWorld(volume, scale([size[0] - 1, size[1] - 1, size[2] - 1], 0.5)),
    directions,
    orientation: sidesOf(directions),
    range: valueRange(volume),
  };
}

function printReport(report: ReturnType<typeof reportOf>): void {
  const triple = (values: readonly number[], separator = ',') => values.map(rounded).join(separator);
  const unit = (direction: Vec3) => `(${triple(direction.map((part) => Number(part.toFixed(6))))})`;
  const extentMm = report.size.map((side, axis) => side * report.spacingMm[axis]);
  const rows = [
    ['Format', report.format],
    ['Size', `${report.size.join(' x ')} voxels of ${report.type}, ${triple(extentMm, ' x ')} mm`],
    ['Spacing', `${triple(report.spacingMm, ' x ')} mm${report.spacingAssumed ? ' (assumed)' : ''}`],
    ['Origin', `${triple(report.originMm)} mm (LPS)`],
    ['Centre', `${triple(report.centreMm)} mm (LPS)`],
    ['Axes', `${report.directions.map(unit).join(' ')}, towards ${report.orientation}`],
    ['Range', triple(report.range, ' to ')],
    ...report.series.map(({ id, size, modality, description, uid }, n) => [
      n === 0 ? 'Series' : '',
      [`${id === report.seriesId ? '*' : ' '} ${id}`, size.join(' x '), modality, description, uid]
        .filter(Boolean)
        .join('  '),
    ]),
  ];
  for (const [label, value] of rows) printLine(label.padEnd(9) + value);
}

export function register(program: Command): void {
  const command = program
    .command('info')
    .description("print a scan's size, spacing, placement and range, and the series found")
    .argument('<input>', INPUT_HELP)
    .option('--json', 'print them as JSON');
  addInputFlags(command).action(async (input: string, flags: InputFlags & { json?: boolean }) => {
    const report = reportOf(await openInput(input, flags));
    if (flags.json) printJson(report);
    else printReport(report);
  });
}
