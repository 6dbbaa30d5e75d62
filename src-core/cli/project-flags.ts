import { Command, type Option } from 'commander';
import { InputError } from '../errors';
import { addExportFlags } from './export-flags';

/** A project holds its own scan and settings, so only the flags of its output apply to one, and those given here. */
export function checkProjectFlags(path: string, command: Command, allowed: readonly Option[] = []): void {
  const longs = ['--json', ...[...addExportFlags(new Command()).options, ...allowed].map(({ long }) => long)];
  const given = command.options.filter((option) => command.getOptionValueSource(option.attributeName()) === 'cli');
  const stray = given.find(({ long }) => !longs.includes(long));
  if (stray) {
    throw new InputError(
      'project-flag',
      `${path} holds its own settings, so ${stray.long} cannot apply. Leave it out, or change the project in the window.`,
    );
  }
}
