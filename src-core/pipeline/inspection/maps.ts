import type { AreaHistogram } from '../../inspection/types';
import { DIVERGING, fromHex, rampColours, RISING, type Rgb } from '../../mesh/colour-ramp';
import { pointAt } from '../../volume/vec3';
import type { Findings } from './inspector';
import { Wording } from './wording';

export const MAPS = ['thickness', 'deviation'] as const;
export type MapName = (typeof MAPS)[number];

export const ALARM = fromHex('#e5392d');
export const PART_COLOUR = fromHex('#c9cdd4');
const GAUGE_COLOURS = ['#3da5ff', '#ff8a3d', '#3ecf7a', '#b877f5', '#f5609a', '#e3cf2d'].map(fromHex);

export const wordingFor = ({ part, figures }: Findings) => new Wording(part.voxelMm, figures.spacingAssumed);
export const gaugeColour = (at: number): Rgb => GAUGE_COLOURS[at % GAUGE_COLOURS.length];

/** A map in colour, the same in the window, the report and a PLY file. */
export interface ColouredMap {
  readonly title: string;
  readonly vertexColours: Uint8Array;
  /** The ramp's stops, from the lowest. */
  readonly stops: readonly { readonly colour: Rgb; readonly text: string }[];
  readonly histogram: AreaHistogram;
  readonly binColours: readonly Rgb[];
}

export function colouredMap(findings: Findings, name: MapName): ColouredMap | undefined {
  const map = findings[name];
  if (!map) return undefined;
  const { valuesMm, rangeMm, summary } = map;
  const wording = wordingFor(findings);
  // Thin walls are what is looked for, so they take the bright end.
  const ramp = name === 'thickness' ? RISING.toReversed() : DIVERGING;
  const limitMm = 'limitMm' in summary ? summary.limitMm : undefined;
  const paint = (values: Float32Array) => {
    const colours = rampColours(values, rangeMm, ramp);
    if (limitMm) values.forEach((value, at) => value < limitMm && colours.set(ALARM, 3 * at));
    return colours;
  };
  const { fromMm, stepMm, areasMm2 } = summary.histogram;
  const binColours = paint(Float32Array.from(areasMm2, (_, bin) => fromMm + (bin + 0.5) * stepMm));
  const [low, high] = rangeMm;
  return {
    title: `${name === 'thickness' ? 'Wall thickness' : 'Deviation'} in ${wording.unit()}${limitMm ? `, red under ${limitMm}` : ''}`,
    vertexColours: paint(valuesMm),
    stops: ramp.map((colour, stop) => ({
      colour,
      text: wording.number(low + ((high - low) * stop) / (ramp.length - 1)),
    })),
    histogram: summary.histogram,
    binColours: areasMm2.map((_, bin) => pointAt(binColours, bin)),
  };
}

/** The part in grey, with each gauge's face in its colour. */
export function faceColours(vertexCount: number, faces: readonly (Uint32Array | undefined)[] = []): Uint8Array {
  const colours = new Uint8Array(3 * vertexCount).map((_, at) => PART_COLOUR[at % 3]);
  faces.forEach((face, at) => face?.forEach((vertex) => colours.set(gaugeColour(at), 3 * vertex)));
  return colours;
}
