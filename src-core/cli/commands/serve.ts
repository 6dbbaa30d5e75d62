import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, type Command } from 'commander';
import { InputError } from '../../errors';
import { printError, printLine } from '../terminal';
import { parseCount } from '../values';

const HIGHEST_PORT = 65535;

interface ServeFlags {
  readonly port: number;
  readonly open?: boolean;
}

function parsePort(text: string): number {
  const port = parseCount(text);
  if (port > HIGHEST_PORT) throw new InvalidArgumentError(`Give a port up to ${HIGHEST_PORT}.`);
  return port;
}

async function serve(input: string | undefined, flags: ServeFlags): Promise<void> {
  if (input !== undefined && !existsSync(input)) {
    throw new InputError('no-such-file', `Cannot open ${input}: there is no such file or folder. Check its name.`);
  }
  const { startServer } = await import('../../host/server/server');
  const { defaultStateFolder } = await import('../../host/state-folder');
  const server = await startServer({
    port: flags.port,
    bundleFolder: fileURLToPath(new URL('../renderer', import.meta.url)),
    stateFolder: defaultStateFolder(),
    initialPaths: input === undefined ? [] : [resolve(input)],
    onFault: printError,
  });
  printLine(`Voxform is running. Open this address in a browser, and press Ctrl+C here to stop:\n${server.url}`);
  if (flags.open) (await import('../../host/server/open-browser')).openBrowser(server.url);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
}

export function register(program: Command): void {
  program
    .command('serve')
    .description('Run the application in a browser, on this machine or through an SSH tunnel')
    .argument('[input]', 'a scan or a project to open')
    .option('--port <number>', 'the port on 127.0.0.1; 0 takes any free one', parsePort, 0)
    .option('--open', 'open the default browser')
    .action(serve);
}
