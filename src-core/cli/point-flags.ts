import { Option, type Command } from 'commander';
import { checkNotInput } from '../formats/check-not-input';
import type { PointSet } from '../formats/points/types';
import { writeAllWhole } from '../formats/write-whole';
import type { OpenSurface } from '../surface/types';
import { printJson, printLine, printWarnings } from './terminal';
import { repeated } from './values';

export interface PointFlags {
  readonly output?: readonly string[];
  readonly decimal?: 'point' | 'comma';
  readonly json?: boolean;
}

export interface SheetFit {
  readonly sheet: OpenSurface;
  readonly summary: { readonly warnings: readonly string[] };
  /** The summary for people. */
  readonly lines: readonly string[];
}

export const figure = (value: number): number => Number(value.toPrecision(4));

export function addPointFlags(command: Command, outputHelp: string): Command {
  return command
    .argument('<points>', 'a table (CSV, TSV, XYZ), 3D Slicer markups (.mrk.json, .fcsv) or PLY')
    .option('-o, --output <file>', `${outputHelp}; repeat for several files`, repeated(String))
    .addOption(
      new Option('--decimal <mark>', 'the decimal mark, where the table leaves it open').choices(['point', 'comma']),
    )
    .option('--json', 'print the result as JSON');
}

/** What the commands that fit points share: check the outputs, read, fit, write and report. */
export async function fitPointFile(
  input: string,
  { output = [], decimal, json }: PointFlags,
  endings: readonly string[],
  fit: (points: PointSet) => SheetFit,
): Promise<void> {
  const { readPoints } = await import('../formats/points/read-points');
  const { checkSheetOutput, encodeOpenSurface } = await import('../formats/export/open-surface');
  for (const path of output) {
    checkSheetOutput(path, endings);
    checkNotInput(path, input);
  }
  const { sheet, summary, lines } = fit(readPoints(input, decimal && (decimal === 'comma' ? ',' : '.')));
  printWarnings(summary.warnings);
  writeAllWhole(output.map((path) => ({ path, content: encodeOpenSurface(path, sheet) })));
  if (json) printJson(summary);
  else printLine([...lines, ...output.map((path) => `Wrote          ${path}`)].join('\n'));
}
