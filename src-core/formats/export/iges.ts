import { pointAt } from '../../volume/vec3';
import { patchCount } from '../../surface/types';
import type { Content } from '../write-whole';
import { colourBytes, spaceTag, type Space, type SurfacePart } from './parts';
import { linesToPieces, nameToAsciiWord, realText } from './text';

const [COLOUR, B_SPLINE_SURFACE] = [314, 128];
const BEZIER_KNOTS = ['0.', '0.', '0.', '0.', '1.', '1.', '1.', '1.'];
const UNIT_WEIGHTS = new Array<string>(16).fill('1.');
const RESOLUTION_MM = 1e-6;
/** Ten significant digits keep the largest surfaces within the format's seven-digit line numbers. */
const coordinateText = (value: number) => realText(Number(value.toPrecision(10)));
const stringText = (text: string) => `${text.length}H${text}`;

interface Entity {
  readonly type: number;
  readonly parameters: readonly (string | number)[];
  readonly status: string;
  /** Minus the directory line of a colour entity, or 0. */
  readonly colour: number;
  readonly label: string;
}

/** Breaks a parameter list between its values into lines of at most `width` characters. */
function wrapped(parameters: readonly (string | number)[], width: number): string[] {
  const lines = [''];
  parameters.forEach((parameter, index) => {
    const text = `${parameter}${index < parameters.length - 1 ? ',' : ';'}`;
    if (lines[lines.length - 1].length + text.length > width) lines.push('');
    lines[lines.length - 1] += text;
  });
  return lines;
}

function* entitiesOf(parts: readonly SurfacePart[]): Generator<Entity> {
  let count = 0;
  for (const { name, colour, surface } of parts) {
    const label = nameToAsciiWord(name);
    const percents = colourBytes(colour).map((byte) => coordinateText(byte / 2.55));
    yield {
      type: COLOUR,
      parameters: [...percents, stringText(label.slice(0, 56))],
      status: '00000200',
      colour: 0,
      label,
    };
    const colourLine = 2 * count + 1;
    for (let at = 0; at < surface.patches.length; at += 16) {
      // IGES lists control points with the u index running fastest.
      const points = UNIT_WEIGHTS.flatMap((_, n) =>
        pointAt(surface.pointsMm, surface.patches[at + 4 * (n % 4) + (n >> 2)]),
      );
      const openPolynomialBicubic = [3, 3, 3, 3, 0, 0, 1, 0, 0, ...BEZIER_KNOTS, ...BEZIER_KNOTS, ...UNIT_WEIGHTS];
      const parameters = [...openPolynomialBicubic, ...points.map(coordinateText), '0.', '1.', '0.', '1.'];
      yield { type: B_SPLINE_SURFACE, parameters, status: '00000000', colour: -colourLine, label };
    }
    count += 1 + patchCount(surface);
  }
}

function globalParameters(parts: readonly SurfacePart[]): (string | number)[] {
  const reach = Math.max(
    ...parts.map(({ surface }) => surface.pointsMm.reduce((most, x) => Math.max(most, Math.abs(x)))),
  );
  const [product, date] = [
    'Voxform',
    new Date()
      .toISOString()
      .replace(/[-:]|\..*/g, '')
      .replace('T', '.'),
  ].map(stringText);
  const separators = [',', ';'].map(stringText);
  const numberSizes = [32, 38, 6, 308, 15];
  const scaleAndUnit = ['1.', 2, stringText('MM')];
  const lineWeights = [1, '1.'];
  const version = 11; // IGES 5.3
  return [
    ...[...separators, product, stringText('surface.igs'), product, product, ...numberSizes, product],
    ...[
      ...scaleAndUnit,
      ...lineWeights,
      date,
      realText(RESOLUTION_MM),
      coordinateText(reach),
      '',
      '',
      version,
      0,
      date,
    ],
  ];
}

function* igesLines(parts: readonly SurfacePart[], space: Space): Generator<string> {
  const counts = { S: 0, G: 0, D: 0, P: 0, T: 0 };
  const card = (section: keyof typeof counts, text: string) =>
    `${text.padEnd(72)}${section}${String(++counts[section]).padStart(7)}`;
  const fields = (...values: (string | number)[]) => values.map((value) => String(value).padStart(8)).join('');
  const parameterLines = ({ type, parameters }: Entity) => wrapped([type, ...parameters], 64);

  yield card('S', `Voxform surface in millimetres. ${spaceTag(space)}`);
  for (const line of wrapped(globalParameters(parts), 72)) yield card('G', line);
  let parameterLine = 1;
  for (const entity of entitiesOf(parts)) {
    const lineCount = parameterLines(entity).length;
    yield card('D', fields(entity.type, parameterLine, 0, 0, 0, 0, 0, 0, entity.status));
    yield card('D', fields(entity.type, 0, entity.colour, lineCount, 0, '', '', entity.label.slice(0, 8), 0));
    parameterLine += lineCount;
  }
  let directoryLine = 1;
  for (const entity of entitiesOf(parts)) {
    for (const line of parameterLines(entity)) yield card('P', line.padEnd(64) + fields(directoryLine));
    directoryLine += 2;
  }
  yield card(
    'T',
    (['S', 'G', 'D', 'P'] as const).map((section) => section + String(counts[section]).padStart(7)).join(''),
  );
}

/** IGES 5.3 with one B-spline surface (entity 128) a patch. The surfaces are not sewn: STEP carries the solid. */
export const encodeIges = (parts: readonly SurfacePart[], space: Space): Content =>
  linesToPieces(igesLines(parts, space));
