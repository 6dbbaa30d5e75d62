import type { ResultOf } from '../../../src-core/host/protocol/requests';
import type { ChartKind } from '../../../src-core/models/atlas/chart';
import { colourByClass, fromHex, type Colouring, type Rgb } from '../../figures/colours';

type Overview = NonNullable<ResultOf<'atlas.overview'>>;

export const KIND_LOOKS: Record<ChartKind, { text: string; help: string; colour: Rgb }> = {
  flat: { text: 'Flat', help: 'Curved in no direction.', colour: fromHex('#d9d6cc') },
  cylindrical: { text: 'Cylindrical', help: 'Curved in one direction, like a pipe.', colour: fromHex('#4aa8e8') },
  cap: {
    text: 'Cap',
    help: 'Curved the same way in both directions, like a dome or a bowl.',
    colour: fromHex('#f0a040'),
  },
  saddle: { text: 'Saddle', help: 'Curved up in one direction and down in the other.', colour: fromHex('#b56ad9') },
};

const HUES = [
  '#e8553e',
  '#3f8fe0',
  '#f2b01e',
  '#2fb380',
  '#b05fd6',
  '#1fc0d0',
  '#ec6aa8',
  '#9cc42c',
  '#f07f28',
  '#6a6cf0',
  '#b98556',
].map(fromHex);
const GREY = fromHex('#b9bcc2');
const paled = ([red, green, blue]: Rgb): Rgb => [
  (red + 2 * GREY[0]) / 3,
  (green + 2 * GREY[1]) / 3,
  (blue + 2 * GREY[2]) / 3,
];

export function colourByKind({ chartOfVertex, kinds }: Overview): Colouring {
  const names = Object.keys(KIND_LOOKS);
  return colourByClass(
    'Kind',
    chartOfVertex.map((chart) => names.indexOf(kinds[chart])),
    Object.values(KIND_LOOKS),
  );
}

/** A chart has its full colour in its pure area, and is pale where it only leads the blend. */
export function colourByChart({ chartOfVertex, isPure }: Overview): Colouring {
  const classes = HUES.flatMap((hue) => [paled(hue), hue]).map((colour) => ({ colour, text: '' }));
  const { vertexColours } = colourByClass(
    '',
    chartOfVertex.map((chart, vertex) => 2 * (chart % HUES.length) + isPure[vertex]),
    classes,
  );
  const entries = [
    { colour: HUES[1], text: 'Strong: one shape' },
    { colour: paled(HUES[1]), text: 'Pale: a blend' },
  ];
  return { vertexColours, legend: { title: 'A hue for each chart', entries, continuous: false } };
}
