import { version } from '../../../package.json';
import { markup, type Markup } from '../../formats/export/html';
import type { Defect } from '../../inspection/types';
import { fromHex, type Rgb } from '../../mesh/colour-ramp';
import { spacingOf } from '../../volume/affine';
import { pointAt } from '../../volume/vec3';
import type { SegmentSettings } from '../settings';
import type { Findings } from './inspector';
import { ALARM, colouredMap, faceColours, wordingFor, type MapName } from './maps';
import { partPictures, slicePicture } from './pictures';
import { histogramFigure, pictureFigure, type Mark } from './report-figures';
import { tableOf, type TableName } from './tables';
import type { Fact } from './wording';

/** One inspected surface of a report. */
export interface Subject {
  readonly name: string;
  readonly findings: Findings;
  /** Those by which the surface was found. */
  readonly settings: SegmentSettings;
}

const MOST_ROWS = 100;
const MOST_DISCS = 3000;
const INCLUSION_COLOUR = fromHex('#2f6fe0');

const STYLE = markup`
@page { margin: 16mm; }
body { max-width: 180mm; margin: 24px auto; color: #1b1e24; font: 10pt/1.45 system-ui, sans-serif; print-color-adjust: exact; }
h1 { margin: 0; font-size: 20pt; overflow-wrap: anywhere; }
h2 { margin: 18pt 0 4pt; border-bottom: 1px solid #c9cdd4; font-size: 13pt; }
h1, h2, h2 + p { break-after: avoid; }
article + article { margin-top: 40pt; break-before: page; }
p { margin: 4pt 0; }
.note, figcaption { color: #565d69; font-size: 9pt; }
.warning { padding: 4pt 8pt; border-left: 3pt solid #d98a00; background: #fff6e3; }
.columns { display: grid; grid-auto-columns: minmax(0, 1fr); grid-auto-flow: column; gap: 12pt; align-items: start; margin: 8pt 0; break-inside: avoid; }
.slices { grid-template-columns: repeat(4, minmax(0, 1fr)); }
figure { margin: 0; }
svg { display: block; width: 100%; }
svg text { paint-order: stroke; stroke: #fff; stroke-width: 0.2em; stroke-linejoin: round; }
.ring { fill: none; stroke: #000; stroke-width: 3; }
.bar { stroke: #565d69; stroke-width: 0.4; }
.ramp { height: 8pt; margin-top: 8pt; }
.stops { display: flex; justify-content: space-between; font-size: 9pt; }
table { width: 100%; margin: 6pt 0; border-collapse: collapse; font-variant-numeric: tabular-nums; }
tr { break-inside: avoid; }
th, td { padding: 2pt 4pt; border-bottom: 1px solid #e4e6ea; text-align: right; overflow-wrap: anywhere; }
th { color: #565d69; font-weight: 500; overflow-wrap: normal; }
th[scope='row'] { text-align: left; }
.list { font-size: 8.5pt; }
.list td { white-space: nowrap; }`;

const DEFINITIONS = {
  thickness: 'The distance from each point of the surface, along its inward normal, to the opposite side of the wall.',
  pores:
    'Volumes are the intensity that is missing against the material nearby. A diameter is that of the ball with the same volume. Porosity is pores over material and pores.',
  gauges:
    'Each is the least-squares fit to a whole face without its rim. The form error runs from the lowest point to the highest, and includes the noise of the scan. Distances are between centres, axes and planes.',
  deviation:
    'The distance from each point of the surface to the nominal. It is positive where there is too much material.',
};

const factTable = (facts: readonly Fact[]) =>
  markup`<table>${facts.map(([label, text]) => markup`<tr><th scope="row">${label}</th><td>${text}</td></tr>`)}</table>`;
const columns = (...cells: Markup[]) => markup`<div class="columns">${cells}</div>`;
const section = (title: string, note: string, ...body: (Markup | undefined)[]) =>
  markup`<section><h2>${title}</h2><p class="note">${note}</p>${body}</section>`;

function listTable(findings: Findings, name: TableName): Markup | undefined {
  const table = tableOf(findings, name);
  if (!table?.rows.length) return undefined;
  const { headings, rows } = table;
  const text = (cell: string | number | undefined, column: number) => {
    if (typeof cell !== 'number' || /Number|gauge/.test(headings[column])) return cell;
    if (headings[column].includes('³')) return Number(cell.toPrecision(3));
    return headings[column].includes('mm')
      ? wordingFor(findings).number(cell)
      : cell.toFixed(headings[column].startsWith('Direction') ? 4 : 2);
  };
  // Each kind shows its first rows, so that many pores do not hide the inclusions.
  const shown = rows.filter(([number]) => Number(number) <= MOST_ROWS);
  return markup`<table class="list"><thead><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead>
${shown.map((row) => markup`<tr>${row.map((cell, column) => markup`<td>${text(cell, column)}</td>`)}</tr>\n`)}</table>
${shown.length < rows.length && markup`<p class="note">${rows.length - shown.length} smaller ones are listed in the CSV table.</p>`}`;
}

function views(findings: Findings, colours: Uint8Array, marks: readonly Mark[]): Markup {
  const captions = ['From one side', 'From the other side'];
  return columns(
    ...partPictures(findings.part, colours).map((picture, at) =>
      pictureFigure(picture, captions[at], wordingFor(findings), marks),
    ),
  );
}

function mapSection(findings: Findings, name: MapName, title: string, facts: Fact[], marks: Mark[]): Markup {
  const map = colouredMap(findings, name)!;
  return section(
    title,
    DEFINITIONS[name],
    views(findings, map.vertexColours, marks),
    columns(factTable(facts), histogramFigure(map)),
  );
}

function analyses(findings: Findings): (Markup | undefined)[] {
  const { figures, part, volume, faces = [] } = findings;
  const { thickness, pores, gauges, deviation } = figures;
  const wording = wordingFor(findings);
  const discs = (defects: readonly Defect[], colour: Rgb, labelled: number) =>
    defects.slice(0, MOST_DISCS).map(({ centreMm, diameterMm }, at) => ({
      atMm: centreMm,
      disc: { radiusMm: diameterMm / 2, colour },
      label: at < labelled ? String(at + 1) : undefined,
    }));
  const slices = pores?.list.slice(0, 4).map(({ centreMm, diameterMm }, at) => {
    const picture = slicePicture(volume, centreMm, 2 * diameterMm + 16 * part.voxelMm);
    return pictureFigure(picture, `Pore ${at + 1}, axial`, wording);
  });
  return [
    thickness &&
      mapSection(findings, 'thickness', 'Wall thickness', wording.thickness(thickness), [
        { atMm: thickness.thinnestAtMm, label: 'Thinnest' },
      ]),
    pores &&
      section(
        'Pores and inclusions',
        `${DEFINITIONS.pores} Pores are drawn in red and inclusions in blue, as balls.`,
        views(findings, faceColours(part.areasMm2.length), [
          ...discs(pores.list, ALARM, 4),
          ...discs(pores.inclusions, INCLUSION_COLOUR, 0),
        ]),
        factTable(wording.pores(pores)),
        markup`<div class="columns slices">${slices}</div>`,
        listTable(findings, 'pores'),
      ),
    gauges &&
      section(
        'Gauges',
        DEFINITIONS.gauges,
        views(
          findings,
          faceColours(part.areasMm2.length, faces),
          findings.request.gauges!.map(({ pointMm }, at) => {
            part.tree.distanceFrom(pointMm);
            return { atMm: pointAt(part.tree.pointMm, 0), label: wording.gaugeName(gauges[at], at) };
          }),
        ),
        listTable(findings, 'gauges'),
        listTable(findings, 'relations'),
      ),
    deviation &&
      mapSection(findings, 'deviation', 'Deviation from the nominal', wording.deviation(deviation), [
        { atMm: deviation.maxAtMm, label: 'Highest' },
        { atMm: deviation.minAtMm, label: 'Lowest' },
      ]),
  ];
}

/** Text in the settings may be a path or a name from the scan's files, so only numbers, switches and kinds are shown. */
function settingText(value: unknown): string {
  const text = JSON.stringify(value, (key, part: unknown) => {
    if (typeof part === 'number') return Number(part.toPrecision(6));
    return typeof part !== 'string' || ['kind', 'stopAt'].includes(key) ? part : undefined;
  });
  return (text ?? '').replace(/"/g, '').replace(/[,:]/g, '$& ');
}

function settingsUsed({ findings, settings }: Subject): Fact[] {
  const { volume, request, figures } = findings;
  const wording = wordingFor(findings);
  const { seedsMm, ...hints } = settings;
  const { deviation } = request;
  const facts: (Fact | undefined)[] = [
    [
      'Scan',
      `${volume.size.join(' × ')} voxels of ${spacingOf(volume.affine)
        .map((side) => Number(side.toPrecision(5)))
        .join(' × ')} ${wording.unit()}`,
    ],
    ...seedsMm.map((seed): Fact => ['Seed', wording.point(seed)]),
    [
      'Other settings of the surface',
      settingText(Object.fromEntries(Object.entries(hints).filter(([, hint]) => String(hint))))
        .slice(1, -1)
        .slice(0, 1500) || 'None',
    ],
    ...(request.gauges ?? []).map(({ kind, pointMm }, at): Fact => [
      `Gauge ${at + 1}`,
      `${kind} at ${wording.point(pointMm)}`,
    ]),
    deviation && [
      'Nominal',
      `${(deviation.nominal.mesh.triangles.length / 3).toLocaleString('en-US')} triangles, in ${deviation.unit ?? 'mm'}`,
    ],
    deviation && ['Alignment', deviation.alignment === 'none' ? 'Left where it is' : 'Robust best fit'],
    figures.deviation && ['Nominal to scan', settingText(figures.deviation.nominalToScan.slice(0, 3)).slice(1, -1)],
  ];
  return facts.filter((fact) => fact !== undefined);
}

function article(subject: Subject): Markup {
  const { figures } = subject.findings;
  const assumed = 'The scan states no spacing, so one was assumed. Every length may be wrong by a factor.';
  return markup`<article><p class="note">Inspection report, ${new Date().toISOString().slice(0, 10)}</p><h1>${subject.name}</h1>
${[...(figures.spacingAssumed ? [assumed] : []), ...figures.warnings].map((warning) => markup`<p class="warning">${warning}</p>`)}
${analyses(subject.findings)}
${section('Settings', `Made with Voxform ${version}, which is not a calibrated instrument. Coordinates are LPS.`, factTable(settingsUsed(subject)))}</article>`;
}

/** One page that needs no other file and runs no script. It holds no path, and no name but the surfaces'. */
export function reportPage(subjects: readonly Subject[]): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Inspection report: ${subjects.map(({ name }) => name).join(', ')}</title><style>${STYLE}</style></head>
<body>${subjects.map(article)}</body></html>
`.text;
}
