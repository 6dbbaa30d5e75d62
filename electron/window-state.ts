import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app, screen, type BrowserWindow, type Rectangle } from 'electron';
import { z } from 'zod';

const FIRST_SIZE = { width: 1440, height: 900 };

const windowState = z.object({
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() }),
  maximized: z.boolean(),
});
type WindowState = z.infer<typeof windowState>;

const stateFile = () => join(app.getPath('userData'), 'window.json');

/** The nearest place that lies wholly within an area. */
function within(area: Rectangle, bounds: Rectangle): Rectangle {
  const width = Math.min(bounds.width, area.width);
  const height = Math.min(bounds.height, area.height);
  const x = Math.min(Math.max(bounds.x, area.x), area.x + area.width - width);
  const y = Math.min(Math.max(bounds.y, area.y), area.y + area.height - height);
  return { x, y, width, height };
}

/** Where the window last was, moved onto a display that is still there; or the middle of the main display. */
export function readWindowState(): WindowState {
  try {
    const { bounds, maximized } = windowState.parse(JSON.parse(readFileSync(stateFile(), 'utf8')));
    return { bounds: within(screen.getDisplayMatching(bounds).workArea, bounds), maximized };
  } catch {
    const area = screen.getPrimaryDisplay().workArea;
    const x = area.x + Math.round((area.width - FIRST_SIZE.width) / 2);
    const y = area.y + Math.round((area.height - FIRST_SIZE.height) / 2);
    return { bounds: within(area, { x, y, ...FIRST_SIZE }), maximized: false };
  }
}

export function keepWindowState(window: BrowserWindow): void {
  const state: WindowState = { bounds: window.getNormalBounds(), maximized: window.isMaximized() };
  try {
    writeFileSync(stateFile(), JSON.stringify(state));
  } catch {
    // A full disk must not keep the window open.
  }
}
