import { statSync } from 'node:fs';
import { InputError } from '../../errors';
import { checkNotInput } from '../../formats/check-not-input';
import { writeWhole } from '../../formats/write-whole';
import { relateGauges } from '../../inspection/gauges/relations';
import type { GaugeRequest } from '../../inspection/types';
import { toCss } from '../../mesh/colour-ramp';
import type { TriangleMesh } from '../../mesh/types';
import { mapContent, tableContent } from '../../pipeline/inspection/files';
import { Inspector, withNominal, type Findings, type Nominal } from '../../pipeline/inspection/inspector';
import { colouredMap, faceColours, gaugeColour, wordingFor, type MapName } from '../../pipeline/inspection/maps';
import { reportPage } from '../../pipeline/inspection/report-page';
import type { InspectionRequest, NominalSource } from '../../pipeline/inspection/request';
import type { TableName } from '../../pipeline/inspection/tables';
import type { SurfaceRef } from '../protocol/evolution';
import { lastResult } from '../workers/last-result';
import type { TaskContext } from './context';

export interface InspectionParams {
  readonly surface: SurfaceRef;
  readonly request: InspectionRequest<NominalSource>;
  /** The surface that the request names as its nominal. */
  readonly nominalSurface?: SurfaceRef;
}

export type InspectionOutput = 'report' | { readonly table: TableName } | { readonly map: MapName };

const lastInspector = lastResult<Inspector>();
let held: { key: string; nominal: Nominal } | undefined;

const inspectorOf = (surface: SurfaceRef, context: TaskContext) =>
  lastInspector(surface, () => new Inspector(context.scan, context.region(surface)));
const drawable = ({ positionsMm, triangles }: TriangleMesh) => ({
  positionsMm: new Float32Array(positionsMm),
  triangles,
});

async function findingsOf(
  { surface, request, nominalSurface }: InspectionParams,
  context: TaskContext,
): Promise<Findings> {
  const source = request.deviation?.nominal;
  const changedAt = source && 'path' in source && statSync(source.path, { throwIfNoEntry: false })?.mtimeMs;
  const key = JSON.stringify([source, changedAt, nominalSurface]);
  if (source && held?.key !== key) {
    const { deviation } = await withNominal(
      request,
      context.volume,
      () => nominalSurface && context.region(nominalSurface).mesh,
    );
    held = { key, nominal: deviation!.nominal };
  }
  const deviation = request.deviation && { ...request.deviation, nominal: held!.nominal };
  return inspectorOf(surface, context).run({ ...request, deviation }, context.progress);
}

/** The triangles whose vertices the colours of every other answer belong to. */
export function mesh({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  const { part } = inspectorOf(surface, context);
  return { ...drawable(part.mesh), normals: new Float32Array(part.normals) };
}

export async function thickness(params: InspectionParams, context: TaskContext) {
  const findings = await findingsOf(params, context);
  const figures = findings.figures.thickness!;
  return { figures, facts: wordingFor(findings).thickness(figures), map: colouredMap(findings, 'thickness')! };
}

export async function pores(params: InspectionParams, context: TaskContext) {
  const findings = await findingsOf(params, context);
  const figures = findings.figures.pores!;
  return { figures, facts: wordingFor(findings).pores(figures) };
}

export async function deviation(params: InspectionParams, context: TaskContext) {
  const findings = await findingsOf(params, context);
  const figures = findings.figures.deviation!;
  return {
    figures,
    facts: wordingFor(findings).deviation(figures),
    map: colouredMap(findings, 'deviation')!,
    warnings: findings.nominalWarnings,
    nominal: drawable(findings.alignedNominal!),
  };
}

/** A gauge that finds no face is an answer, which the panel shows beside the others. */
export function gauges(params: { surface: SurfaceRef; gauges: readonly GaugeRequest[] }, context: TaskContext) {
  const inspector = inspectorOf(params.surface, context);
  const wording = wordingFor(inspector.run({}));
  const fitted = params.gauges.map((request, at) => {
    context.progress('Fitting gauges', at / params.gauges.length);
    try {
      return inspector.gauge(request);
    } catch (error) {
      if (error instanceof InputError) return { warning: error.message, gauge: undefined, face: undefined };
      throw error;
    }
  });
  return {
    list: fitted.map(({ gauge, warning }, at) => ({
      gauge,
      warning,
      name: wording.gaugeName(gauge ?? params.gauges[at], at),
      colour: toCss(gaugeColour(at)),
      facts: gauge ? wording.gauge(gauge) : [],
    })),
    relations: relateGauges(fitted.map(({ gauge }) => gauge)).map((relation) => wording.relation(relation)),
    vertexColours: faceColours(inspector.part.areasMm2.length, fitted.map(({ face }) => face)), // prettier-ignore
  };
}

export async function write(
  params: InspectionParams & { name: string; output: InspectionOutput; path: string },
  context: TaskContext,
) {
  const { name, output, path, surface, request } = params;
  const source = request.deviation?.nominal;
  if (source && 'path' in source) checkNotInput(path, source.path);
  const { settings, amendments } = surface.recipe;
  const inForce = amendments.findLast(({ afterStep }) => afterStep < surface.step)?.settings ?? settings;
  const subject = { name, settings: inForce, findings: await findingsOf(params, context) };
  const content =
    output === 'report'
      ? reportPage([subject])
      : 'table' in output
        ? tableContent(subject, output.table)
        : mapContent(subject, output.map);
  if (!content) throw new InputError('no-analysis', 'That has not been measured. Measure it first.');
  writeWhole(path, content);
}
