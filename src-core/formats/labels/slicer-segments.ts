// https://slicer.readthedocs.io/en/latest/developer_guide/modules/segmentations.html
import type { InputFile } from '../files/input-file';
import { headerLines, numbersOf } from '../files/text-header';
import { colourOf, type LabelStyle } from './types';

export interface SlicerSegment extends LabelStyle {
  readonly layer: number;
  /** Absent before Slicer 4.11, which gave each segment a layer of its own. */
  readonly value?: string;
}

/** The segments that a .seg.nrrd's header lists, in their order; none for another NRRD file. */
export function slicerSegments(file: InputFile): SlicerSegment[] {
  const fields = new Map<number, Map<string, string>>();
  for (const { text } of headerLines(file)) {
    if (text === '') break;
    const [, number, key, value] = /^Segment(\d+)_(\w+):=(.*)$/s.exec(text) ?? [];
    if (number === undefined) continue;
    const own = fields.get(Number(number)) ?? new Map<string, string>();
    fields.set(
      Number(number),
      own.set(
        key,
        value.replace(/\\([n\\])/g, (_, mark) => (mark === 'n' ? ' ' : mark)),
      ),
    );
  }
  return [...fields]
    .sort(([a], [b]) => a - b)
    .map(([number, own]) => ({
      name: own.get('Name')?.trim(),
      colour: colourOf(numbersOf(own.get('Color'))),
      layer: Number(own.get('Layer') ?? (own.has('LabelValue') ? 0 : number)),
      value: own.get('LabelValue')?.trim(),
    }));
}
