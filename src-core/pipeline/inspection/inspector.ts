import { InputError } from '../../errors';
import type { Region } from '../../formats/export/region';
import { readMesh } from '../../formats/meshes/read-mesh';
import { compare, mapDeviation, type Comparison } from '../../inspection/deviation/compare';
import type { SurfaceMap } from '../../inspection/distribution';
import { GaugeFitter, type FittedGauge } from '../../inspection/gauges/fit-gauge';
import { relateGauges } from '../../inspection/gauges/relations';
import { InspectedPart } from '../../inspection/part';
import { findPores } from '../../inspection/pores/find-pores';
import { mapThickness, measureWalls, type Walls } from '../../inspection/thickness';
import type { Deviation, Gauge, GaugeRelation, GaugeRequest, Pores, Thickness } from '../../inspection/types';
import type { TriangleMesh } from '../../mesh/types';
import type { Progress } from '../../progress';
import { DEFAULT_CHORD_VOXELS } from '../../surface/types';
import { voxelSizeOf } from '../../volume/affine';
import type { Grid, Volume } from '../../volume/volume';
import type { InspectionRequest, NominalSource } from './request';

export interface Nominal {
  readonly mesh: TriangleMesh;
  /** They name no file, since they go into the report. */
  readonly warnings?: readonly string[];
}

/** The figures of an inspection, as `--json` and the library give them. */
export interface Inspection {
  readonly thickness?: Thickness;
  readonly pores?: Pores;
  /** In the order asked for. */
  readonly gauges?: readonly Gauge[];
  readonly gaugeRelations?: readonly GaugeRelation[];
  readonly deviation?: Deviation;
  /** The scan states no spacing, so every length may be wrong by a factor. */
  readonly spacingAssumed: boolean;
  readonly warnings: readonly string[];
}

/** The figures, with all that pictures and maps are made from. */
export interface Findings {
  readonly figures: Inspection;
  readonly request: InspectionRequest<Nominal>;
  readonly volume: Volume;
  readonly part: InspectedPart;
  readonly thickness?: SurfaceMap<Thickness>;
  readonly deviation?: SurfaceMap<Deviation>;
  readonly alignedNominal?: TriangleMesh;
  readonly nominalWarnings: readonly string[];
  /** What every table and map must say of the surface itself. */
  readonly surfaceWarnings: readonly string[];
  readonly faces?: readonly Uint32Array[];
}

async function readNominal(path: string, grid: Grid): Promise<Nominal> {
  const { mesh, closed, warnings } = await readMesh(path, DEFAULT_CHORD_VOXELS * voxelSizeOf(grid.affine));
  return {
    mesh,
    warnings: [
      ...(closed ? [] : ['The nominal is not closed, so the sign of a deviation may be wrong near its gaps.']),
      ...(warnings.length > 0 ? ['Triangles of the nominal faced inward, and were turned.'] : []),
    ],
  };
}

/** The request with its nominal fetched: from a file, or by `meshOf` from another surface. */
export async function withNominal(
  { deviation, ...request }: InspectionRequest<NominalSource>,
  grid: Grid,
  meshOf: (surfaceId: string) => TriangleMesh | undefined,
): Promise<InspectionRequest<Nominal>> {
  if (!deviation) return request;
  const source = deviation.nominal;
  if ('path' in source)
    return { ...request, deviation: { ...deviation, nominal: await readNominal(source.path, grid) } };
  const mesh = meshOf(source.surface);
  if (mesh) return { ...request, deviation: { ...deviation, nominal: { mesh } } };
  throw new InputError('no-nominal', 'The surface that served as the nominal is gone. Choose another nominal.');
}

/** Inspects one surface. It keeps what it has measured, so that a new limit or a further gauge costs little. */
export class Inspector {
  readonly part: InspectedPart;
  private readonly warnings: readonly string[];
  private walls?: Walls;
  private pores?: Pores;
  private fitter?: GaugeFitter;
  private readonly gauges = new Map<string, FittedGauge>();
  private compared?: { mesh: TriangleMesh; settings: string; comparison: Comparison };

  constructor(
    private readonly scan: { readonly volume: Volume; readonly spacingAssumed: boolean },
    { surface, unfinishedAtStep }: Region,
  ) {
    const unfinished = `The surface is not finished: it is inspected at step ${unfinishedAtStep}, which is not its last.`;
    this.warnings = unfinishedAtStep === undefined ? [] : [unfinished];
    this.part = new InspectedPart(surface, scan.volume);
  }

  gauge(request: GaugeRequest): FittedGauge {
    const key = String([request.kind, request.pointMm]);
    const fitted = this.gauges.get(key) ?? (this.fitter ??= new GaugeFitter(this.part)).fit(request);
    this.gauges.set(key, fitted);
    return fitted;
  }

  private compare(
    { nominal: { mesh }, alignment, unit }: NonNullable<Findings['request']['deviation']>,
    progress?: Progress,
  ) {
    const settings = String([alignment, unit]);
    if (this.compared?.mesh !== mesh || this.compared.settings !== settings) {
      this.compared = { mesh, settings, comparison: compare(this.part, mesh, { alignment, unit }, progress) };
    }
    return this.compared.comparison;
  }

  run(request: InspectionRequest<Nominal>, progress?: Progress): Findings {
    const { part } = this;
    const { volume, spacingAssumed } = this.scan;
    const fitted = (request.gauges ?? []).map((gauge, at, all) => {
      progress?.('Fitting gauges', at / all.length);
      try {
        return this.gauge(gauge);
      } catch (error) {
        throw error instanceof InputError ? new InputError(error.code, `Gauge ${at + 1}: ${error.message}`) : error;
      }
    });
    const gauges = fitted.map(({ gauge }) => gauge);
    const thickness =
      request.thickness && mapThickness(part, (this.walls ??= measureWalls(part, progress)), request.thickness.limitMm);
    const pores = request.pores ? (this.pores ??= findPores(volume, part, progress)) : undefined;
    const comparison = request.deviation && this.compare(request.deviation, progress);
    const deviation = comparison && mapDeviation(part, comparison, request.deviation?.toleranceMm);
    const nominalWarnings = [...(request.deviation?.nominal.warnings ?? []), ...(comparison?.warnings ?? [])];
    const figures = {
      thickness: thickness?.summary,
      pores,
      ...(gauges.length > 0 && { gauges, gaugeRelations: relateGauges(gauges) }),
      deviation: deviation?.summary,
      spacingAssumed,
      warnings: [
        ...this.warnings,
        ...fitted.flatMap(({ warning }, at) => (warning ? [`Gauge ${at + 1}: ${warning}`] : [])),
        ...nominalWarnings,
      ],
    };
    const faces = fitted.map(({ face }) => face);
    return {
      figures,
      surfaceWarnings: this.warnings,
      request,
      volume,
      part,
      thickness,
      deviation,
      alignedNominal: comparison?.nominal,
      nominalWarnings,
      faces,
    };
  }
}
