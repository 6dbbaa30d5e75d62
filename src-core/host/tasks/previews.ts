// What the window asks about a scan before it is opened.
import { describeScan, type OpenOptions } from '../../formats/open-scan';
import { listSeries, previewSlice } from '../../formats/preview';
import { previewRaw, suggestRaw, type RawLayout } from '../../formats/raw/raw-dialog';
import type { TaskContext } from './context';

interface Source {
  readonly path: string;
  readonly options: OpenOptions;
}

export const describe = ({ path, options }: Source, { progress }: TaskContext) => describeScan(path, options, progress);
export const series = ({ path, options }: Source, { progress }: TaskContext) => listSeries(path, options, progress);
export const slice = ({ path, options, k }: Source & { k?: number }) => previewSlice(path, options, k);
export const rawLayouts = ({ path }: { path: string }) => suggestRaw(path);
export const rawSlice = ({ path, layout, k }: { path: string; layout: RawLayout; k?: number }) =>
  previewRaw(path, layout, k);
