import { COMMANDS, type Command } from '../../src-core/host/protocol/commands';
import { bridge } from '../bridge/connection';
import { useEditToolStore } from '../editing/pointer-tools';
import { useClickStore } from '../clicks/clicks';
import { pointedHandle } from '../pointer/gestures';
import { usePointerStore } from '../pointer/pointer-tool';
import { useToolboxStore } from '../pointer/toolbox';
import { useFrameStore } from '../stores/frames';
import { useJobStore } from '../stores/jobs';
import { usePlaybackStore } from '../stores/playback';
import { useScanStore } from '../stores/scan';
import { useViewStore } from '../stores/view';
import { IS_MAC, useCommands } from './commands';

const focusIsOn = (selector: string) => document.activeElement?.closest(selector) != null;
const isTyping = () => focusIsOn('input:not([type=checkbox], [type=radio], [readonly]), textarea');
const inDialog = () => document.querySelector('.el-dialog') !== null;

/** The window's keys, and the commands of a native menu. */
export function useKeyboard(): void {
  const [commands, playback, view, toolbox] = [useCommands(), usePlaybackStore(), useViewStore(), useToolboxStore()];
  const [pointer, scan] = [usePointerStore(), useScanStore()];
  const editTools = useEditToolStore();
  const removePointed = () => pointedHandle.value?.()?.remove?.();

  function escape(): void {
    if (pointer.tool) pointer.tool = undefined;
    else useJobStore().cancelAll();
    useFrameStore().stage = undefined;
  }

  const plainKeys: Record<string, (() => unknown) | undefined> = {
    ...Object.fromEntries(toolbox.entries.map(({ key, tool }) => [key.toLowerCase(), () => (pointer.tool = tool)])),
    ' ': commands.playPause.run,
    ',': commands.stepBack.run,
    '.': commands.stepForward.run,
    '<': () => playback.stepStage(-1),
    '>': () => playback.stepStage(1),
    t: () => (pointer.tool = editTools.tools.brush),
    u: () => (pointer.tool = editTools.tools.eraser),
    k: () => (pointer.tool = editTools.tools.scissors),
    '[': () => editTools.resize(0.8),
    ']': () => editTools.resize(1.25),
    home: () => playback.goToStep(0),
    end: () => playback.goToStep(Infinity),
    e: commands.toggleEdges.run,
    c: () => view.toggle('crosshair'),
    v: useClickStore().chooseNext,
    z: commands.zoomToSurface.run,
    f: commands.resetViews.run,
    '1': () => view.toggleEnlarged('axial'),
    '2': () => view.toggleEnlarged('scene'),
    '3': () => view.toggleEnlarged('coronal'),
    '4': () => view.toggleEnlarged('sagittal'),
    '?': commands.shortcuts.run,
    delete: removePointed,
    backspace: removePointed,
    escape,
  };

  function actionFor({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): (() => unknown) | undefined {
    if (altKey || inDialog()) return undefined;
    if (IS_MAC ? metaKey : ctrlKey) {
      const keys = `CmdOrCtrl+${shiftKey ? 'Shift+' : ''}${key.toUpperCase()}`;
      const command =
        keys === 'CmdOrCtrl+Y'
          ? 'redo'
          : (Object.keys(COMMANDS) as Command[]).find((each) => COMMANDS[each].keys === keys);
      return !command || (isTyping() && COMMANDS[command].menu === 'Edit') ? undefined : commands[command].run;
    }
    // Space presses a control that the keyboard has reached, but not one that the mouse happened to click last.
    const pressesControl = key === ' ' && !pointerUsedLast && focusIsOn('button, summary, input, [role=menuitem]');
    // A number holds no letter but the e of an exponent, so the others are meant for the views.
    const isText = isTyping() && !(focusIsOn('input[type=number]') && /^[a-df-z]$/i.test(key));
    if (ctrlKey || metaKey || isText || pressesControl || focusIsOn('[role=menu]')) return undefined;
    return scan.current || key === '?' || key === 'Escape' ? plainKeys[key.toLowerCase()] : undefined;
  }

  let pointerUsedLast = false;
  addEventListener('pointerdown', () => (pointerUsedLast = true), true);
  addEventListener('keydown', (event) => {
    if (event.key === 'Tab') pointerUsedLast = false;
    const action = event.defaultPrevented ? undefined : actionFor(event);
    if (!action) return;
    event.preventDefault();
    // Leaving a field commits what was typed into it, and keeps Space from pressing a button as well.
    if (isTyping() || (event.key === ' ' && focusIsOn('button, input'))) (document.activeElement as HTMLElement).blur();
    action();
  });

  bridge.onCommand((command) => {
    if (isTyping() && COMMANDS[command].menu === 'Edit') document.execCommand(command);
    else if (!inDialog()) commands[command].run();
  });
}
