import { app, Menu, shell, type MenuItemConstructorOptions as Item } from 'electron';
import { COMMANDS, type Command, type CommandInfo } from '../src-core/host/protocol/commands';
import { NOTICES_FILE } from './layout';
import { logFile } from './log';

export interface MenuActions {
  command(command: Command): void;
  open(paths: string[]): void;
  clearRecent(): void;
}

const SEPARATOR: Item = { type: 'separator' };
const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));

/** The page acts on the keys itself. macOS registers them in any case, but passes on only those that the page left. */
function commandItems(menu: CommandInfo['menu'], actions: MenuActions): Item[] {
  return (Object.keys(COMMANDS) as Command[])
    .filter((command) => COMMANDS[command].menu === menu)
    .flatMap((command) => {
      const { label, keys, startsGroup } = COMMANDS[command];
      const click = () => actions.command(command);
      const item = { id: command, label, accelerator: keys, registerAccelerator: false, click };
      return startsGroup ? [SEPARATOR, item] : [item];
    });
}

function recentItem(recent: readonly string[], actions: MenuActions): Item {
  // In a label one ampersand marks the mnemonic.
  const files = recent.map((path) => ({ label: path.replaceAll('&', '&&'), click: () => actions.open([path]) }));
  const clear = { label: 'Clear the list', click: actions.clearRecent };
  return { label: 'Open recent', enabled: recent.length > 0, submenu: [...files, SEPARATOR, clear] };
}

export function showMenu(recent: readonly string[], actions: MenuActions): void {
  const isMac = process.platform === 'darwin';
  const file = commandItems('File', actions);
  file.splice(file.indexOf(SEPARATOR), 0, recentItem(recent, actions));
  const view = roles('zoomIn', 'zoomOut', 'resetZoom', 'togglefullscreen');
  const help: Item[] = [
    { label: 'Show the log file', click: () => shell.showItemInFolder(logFile()) },
    { label: 'Third-party licences', click: () => void shell.openPath(NOTICES_FILE) },
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(isMac ? roles('appMenu') : []),
      { label: '&File', submenu: [...file, SEPARATOR, { role: isMac ? 'close' : 'quit' }] },
      {
        label: '&Edit',
        submenu: [...commandItems('Edit', actions), SEPARATOR, ...roles('cut', 'copy', 'paste', 'selectAll')],
      },
      { label: '&Surface', submenu: commandItems('Surface', actions) },
      {
        label: '&View',
        submenu: [
          ...commandItems('View', actions),
          SEPARATOR,
          ...view,
          ...(app.isPackaged ? [] : roles('toggleDevTools')),
        ],
      },
      ...(isMac ? roles('windowMenu') : []),
      {
        label: '&Help',
        role: 'help',
        submenu: [...commandItems('Help', actions), SEPARATOR, ...help, ...(isMac ? [] : roles('about'))],
      },
    ]),
  );
}
