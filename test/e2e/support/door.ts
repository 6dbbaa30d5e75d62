import type { Page } from '@playwright/test';

/** One running application, and all that differs between a browser and the desktop. */
export interface Door {
  readonly page: Page;
  /** Does `action`, which brings up a dialog for a file, a folder or a project's name, and answers it. */
  choosing(path: string, action: () => Promise<unknown>): Promise<void>;
  /** Does `action`, which exports one file, and gives that file's path within `folder`. */
  exporting(folder: string, action: () => Promise<unknown>): Promise<string>;
  /** Does `action`, which brings up the question about unsaved work, and answers it. */
  answering(answer: 'Save' | 'Don’t save' | 'Cancel', action: () => Promise<unknown>): Promise<void>;
  /** Ends every worker thread of the host from outside. */
  killWorkers(): Promise<void>;
  /** Ends the application with no chance to tidy up. */
  crash(): Promise<void>;
  close(): Promise<void>;
}

export interface DoorOptions {
  readonly stateFolder: string;
  /** A scan or project on the command line. */
  readonly input?: string;
  /** How much memory the machine seems to have, in a browser. */
  readonly memoryBytes?: number;
  /** Runs in the page before its own code. */
  readonly initScript?: () => void;
}
