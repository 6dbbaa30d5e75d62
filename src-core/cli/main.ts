import { Command, CommanderError } from 'commander';
import { description, version } from '../../package.json';
import { InputError } from '../errors';
import { explainLackOfAddresses } from './address-space';
import { printError } from './terminal';

const EXIT_OUR_FAULT = 1;
const EXIT_BAD_INPUT = 2;

/** Each command's file imports its heavy code only when it runs, which keeps start-up short. */
const commands = import.meta.glob<(program: Command) => void>('./commands/*.ts', { eager: true, import: 'register' });

const program = new Command('voxform')
  .description(`${description}.\nCoordinates are LPS millimetres.`)
  .version(version)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();
for (const register of Object.values(commands)) register(program);

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  const explanation = error instanceof InputError ? error.message : explainLackOfAddresses(error);
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  } else if (explanation) {
    printError(explanation);
    process.exitCode = EXIT_BAD_INPUT;
  } else {
    printError(`Voxform has a fault. Please report it with these lines:\n${(error as Error)?.stack ?? error}`);
    process.exitCode = EXIT_OUR_FAULT;
  }
}
