import { counted } from '../faults';
import { MOST_CHANNELS, type Counted } from '../files/name-numbers';
import { groupBy } from '../files/numbered-files';
import type { Page, PictureVolume } from './page';

/** One of the axes along which a file lays out its pages. */
export interface PageAxis {
  readonly name: Counted | 'volume';
  readonly count: number;
}

export const pageCountOf = (axes: readonly PageAxis[]) => axes.reduce((product, { count }) => product * count, 1);

/** A stack that is saved with no word on its axes is often labelled as time points, or as many channels. */
function sliceAxisOf(axes: readonly PageAxis[]): PageAxis | undefined {
  const longerThan = (name: Counted, least: number) => axes.find((axis) => axis.name === name && axis.count > least);
  return longerThan('slice', 1) ?? longerThan('time point', 1) ?? longerThan('channel', MOST_CHANNELS);
}

/** `pages` are keyed by their number along the `axes`, of which the fastest comes first. Some may be missing. */
export function volumesOf(path: string, pages: ReadonlyMap<number, Page>, axes: readonly PageAxis[]): PictureVolume[] {
  const sliceAxis = sliceAxisOf(axes);
  const placeOf = (n: number, axis: PageAxis) =>
    Math.floor(n / pageCountOf(axes.slice(0, axes.indexOf(axis)))) % axis.count;
  const others = axes.filter((axis) => axis !== sliceAxis && axis.count > 1);
  const labelOf = (n: number) => others.map((axis) => `${axis.name} ${placeOf(n, axis) + 1}`).join(', ');
  const rising = [...pages].sort(([a], [b]) => a - b);
  return groupBy(rising, ([n]) => labelOf(n)).map((held) => {
    const places = held.map(([n]) => (sliceAxis ? placeOf(n, sliceAxis) : 0));
    const missing = (sliceAxis?.count ?? 1) - held.length;
    const warning = `${path} lacks ${counted(missing, 'slice')} of the ${sliceAxis?.count} that it describes. Any that lie between others are interpolated.`;
    return {
      label: labelOf(held[0][0]),
      pages: held.map(([, page]) => page),
      places: places.map((place) => place - places[0]),
      standIn: sliceAxis?.name === 'time point' || sliceAxis?.name === 'channel' ? sliceAxis.name : undefined,
      warnings: missing > 0 ? [warning] : [],
    };
  });
}
