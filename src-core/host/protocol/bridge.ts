import type { Command } from './commands';
import type { HostMessage, WindowMessage } from './messages';

export interface DroppedFile {
  readonly file: File;
  /** From the top of the drop, with `/` between the names. */
  readonly relativePath: string;
}

export interface Drop {
  /** The files and folders that were dropped, without the folders' contents. */
  readonly files: readonly File[];
  /** Every file, however deep in the dropped folders. */
  listContents(): Promise<DroppedFile[]>;
}

export interface FileFilter {
  readonly name: string;
  /** Without the dot. */
  readonly extensions: readonly string[];
}

export interface OpenQuestion {
  readonly title: string;
  readonly pick: 'file' | 'folder';
}

export interface SaveQuestion {
  readonly title: string;
  /** A project is opened again by its path. An export is only handed over, by `deliver`. */
  readonly purpose: 'project' | 'export';
  /** A file name with its ending. */
  readonly suggestedName: string;
  readonly filters: readonly FileFilter[];
}

export interface WindowStatus {
  readonly title: string;
  /** While this holds, closing the window must be held back and reported through `onCloseRequest`. */
  readonly unsaved: boolean;
  /** From 0 to 1; above 1 for work of unknown length; null when idle. */
  readonly progress: number | null;
}

export type UnsavedAnswer = 'save' | 'discard' | 'cancel';

/**
 * All that the page can ask of its surroundings. Electron's preload exposes one as `window.voxform`; without it the
 * page makes one over a WebSocket. Paths are on the host's machine.
 *
 * A listener must return no promise. Electron's context bridge would take it over, and its failure would never be shown.
 */
export interface Bridge {
  /** The desktop has native menus, so the page shows none of its own. */
  readonly kind: 'desktop' | 'browser';

  send(message: WindowMessage): void;
  onMessage(listener: (message: HostMessage) => void): void;
  /** The host is gone, and will answer no more. */
  onDisconnect(listener: () => void): void;

  pathsOfDrop(drop: Drop): Promise<string[]>;
  /** Null when the user cancels. */
  chooseToOpen(question: OpenQuestion): Promise<string | null>;
  /** Null when the user cancels. Replacing an existing file has been confirmed. */
  chooseToSave(question: SaveQuestion): Promise<string | null>;
  /** Hands over what was written at and beside a path chosen for an export. On the desktop it is already there. */
  deliver(path: string): Promise<void>;
  askAboutUnsaved(documentName: string): Promise<UnsavedAnswer>;

  onCommand(listener: (command: Command) => void): void;
  /** Paths from a double-click, the recent files' menu or a second instance, once the page is running. */
  onOpenPaths(listener: (paths: string[]) => void): void;
  /** The user tried to close a window with unsaved work. The page asks, and may then call `closeWindow`. */
  onCloseRequest(listener: () => void): void;
  closeWindow(): void;
  setStatus(status: WindowStatus): void;
}

/** The page needs nothing from outside its bundle. Inline styles are the component library's. */
export const CONTENT_SECURITY_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; " +
  "object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
