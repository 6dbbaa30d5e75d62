import { encodePly } from '../../formats/export/ply';
import { lpsToSpace, type Space } from '../../formats/export/parts';
import { encodeCsv } from '../../formats/tables/encode-csv';
import type { Content, OutputFile } from '../../formats/write-whole';
import { colouredMap, MAPS, type MapName } from './maps';
import { reportPage, type Subject } from './report-page';
import { tableOf, TABLES, type TableName } from './tables';

export const isReportPath = (path: string): boolean => /\.html?$/i.test(path);

export function tableContent({ findings }: Subject, name: TableName): Content | undefined {
  const table = tableOf(findings, name);
  if (!table) return undefined;
  const warning = findings.surfaceWarnings.join(' ');
  const headings = warning ? [...table.headings, 'Warning'] : table.headings;
  return encodeCsv(
    table.rows.map((row) => Object.fromEntries(headings.map((heading, at) => [heading, [...row, warning][at]]))),
    headings,
  );
}

export function mapContent({ name, findings }: Subject, which: MapName, space: Space = 'lps'): Content | undefined {
  const map = colouredMap(findings, which);
  if (!map) return undefined;
  const { positionsMm, triangles } = findings.part.mesh;
  const mesh = { positionsMm: lpsToSpace(positionsMm, space), triangles };
  const key = map.stops.map(({ colour, text }) => `colour ${colour.join(' ')} is ${text}`);
  return encodePly([{ name, colour: '#000000', mesh, vertexColours: map.vertexColours }], space, [
    map.title,
    ...key,
    ...findings.surfaceWarnings,
  ]);
}

/** Where an inspection goes. `csv` and `maps` give a file each: `part.csv` gives `part-pores.csv` and so on. */
export interface InspectionPaths {
  readonly reports?: readonly string[];
  readonly csv?: string;
  readonly maps?: string;
  readonly space?: Space;
}

/** With several surfaces, their numbers tell their tables and maps apart. */
export function inspectionFiles(
  subjects: readonly Subject[],
  { reports = [], csv, maps, space }: InspectionPaths,
): OutputFile[] {
  const files = subjects.flatMap((subject, at) => {
    const file = (path: string, name: string, content?: Content) => {
      const suffix = subjects.length > 1 ? `-${at + 1}-${name}` : `-${name}`;
      return content ? [{ path: path.replace(/\.\w+$/, `${suffix}$&`), content }] : [];
    };
    return [
      ...(csv ? TABLES.flatMap((name) => file(csv, name, tableContent(subject, name))) : []),
      ...(maps ? MAPS.flatMap((name) => file(maps, name, mapContent(subject, name, space))) : []),
    ];
  });
  return [...reports.map((path) => ({ path, content: reportPage(subjects) })), ...files];
}
