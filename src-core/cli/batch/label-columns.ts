import { Option } from 'commander';
import type { Job } from './job-table';

/** The columns that make a row run `surfaces`, each with its flag there. */
const FLAG_OF_COLUMN: Readonly<Record<string, (value: string) => string[]>> = {
  '--label-ids': (ids) => (/^all$/i.test(ids) ? [] : [`--label=${ids.split(/[\s,;]+/).join(',')}`]),
  '--label-table': (path) => [`--table=${path}`],
  '--snap-to': (path) => ['--snap', `--scan=${path}`],
};

export const labelOptions = (): Option[] =>
  ['--label-ids <id>', '--label-table <file>', '--snap-to <file>'].map((flags) => new Option(flags));

/** The command and flags of a row whose scan is a label map; undefined for any other row. */
export function surfacesArguments({ flags }: Job): string[] | undefined {
  const parts = flags.map((flag) => /^([^=]*)=?(.*)/s.exec(flag)!);
  if (!parts.some(([, name]) => name in FLAG_OF_COLUMN)) return undefined;
  return ['surfaces', '--json', ...parts.flatMap(([flag, name, value]) => FLAG_OF_COLUMN[name]?.(value) ?? flag)];
}
