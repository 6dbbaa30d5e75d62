import { InputError } from '../../errors';
import { nestShells } from '../../mesh/nesting';
import { SignedDistance } from '../../mesh/signed-distance';
import type { TriangleMesh } from '../../mesh/types';
import { triangleAreas } from '../../mesh/vertex-normals';
import type { Progress } from '../../progress';
import { applyAffine, IDENTITY, invertAffine, transformPoints } from '../../volume/affine';
import { add, pointAt, scale, type Vec3 } from '../../volume/vec3';
import { AreaDistribution, roundStep, sampleByArea, type SurfaceMap } from '../distribution';
import type { InspectedPart } from '../part';
import { MILLIMETRES_IN, type Deviation, type DeviationSettings, type Unit } from '../types';
import { align, axesOf } from './align';

const ALIGNING_POINTS = 12000;
/** Sizes that agree within this factor, once converted, suggest that unit. */
const SAME_SIZE = 1.3;
/** A fit is poor where half the surface is further off than this share of the part's radius of gyration, and 2 voxels. */
const POOR_SHARE = 0.03;
const UNIT_NAMES = { um: 'micrometres', mm: 'millimetres', cm: 'centimetres', in: 'inches', m: 'metres' };

export interface Comparison {
  readonly valuesMm: Float32Array;
  readonly distribution: AreaDistribution;
  /** The nominal, in the scan's coordinates. */
  readonly nominal: TriangleMesh;
  readonly nominalToScan: number[][];
  readonly ambiguous: boolean;
  readonly warnings: readonly string[];
}

/** Points within the triangles, since the vertices of a CAD mesh lie only on its edges. */
function spreadOver(mesh: TriangleMesh, count: number): Vec3[] {
  return sampleByArea(triangleAreas(mesh), count).map((triangle, at) => {
    const [s, t] = [Math.sqrt((at * 0.754877666) % 1), (at * 0.569840291) % 1];
    return [1 - s, s * (1 - t), s * t]
      .map((weight, corner) => scale(pointAt(mesh.positionsMm, mesh.triangles[3 * triangle + corner]), weight))
      .reduce(add);
  });
}

function sizeWarning(partMm: number, nominalMm: number, unit: Unit): string | undefined {
  const agrees = (each: Unit, factor: number) =>
    Math.abs(Math.log((nominalMm * MILLIMETRES_IN[each]) / MILLIMETRES_IN[unit] / partMm)) < Math.log(factor);
  if (agrees(unit, 2)) return undefined;
  const likely = (Object.keys(MILLIMETRES_IN) as Unit[]).find((each) => agrees(each, SAME_SIZE));
  const ratio = `The nominal is ${Number((nominalMm / partMm).toPrecision(3))} times as large as the part`;
  return likely
    ? `${ratio}, which suggests that it is in ${UNIT_NAMES[likely]}. Set its unit to "${likely}".`
    : `${ratio}. Check its unit and the scan's spacing.`;
}

/** The signed distance from each point of the part to the nearest point of the nominal. */
export function compare(
  part: InspectedPart,
  given: TriangleMesh,
  settings: DeviationSettings,
  progress?: Progress,
): Comparison {
  const { alignment = 'best-fit', unit = 'mm' } = settings;
  const factor = MILLIMETRES_IN[unit];
  const mesh = { positionsMm: given.positionsMm.map((value) => factor * value), triangles: given.triangles };
  progress?.('Preparing the nominal', 0);
  const nominal = new SignedDistance(mesh);
  const nesting = nestShells(mesh);
  const isHollow = nesting.enclosing.map((around) => around.length > 0);
  const nominalIsHollow = isHollow.includes(true);

  const usable = part.areasMm2.map((area, vertex) =>
    part.isCut[vertex] || !(nominalIsHollow || part.isOuter(vertex)) ? 0 : area,
  );
  const points = sampleByArea(usable, ALIGNING_POINTS).map((vertex) => pointAt(part.mesh.positionsMm, vertex));
  const nominalPoints = spreadOver(mesh, ALIGNING_POINTS);
  if (nominalPoints.length === 0)
    throw new InputError('empty-mesh', 'The nominal has no area. Give a surface or a solid.');
  if (points.length === 0)
    throw new InputError('no-surface', 'All of the surface is the end of the scan. Scan the whole part.');
  const [partMm, nominalMm] = [points, nominalPoints].map((each) => Math.hypot(...axesOf(each).spreads));
  const { scanToNominal, ambiguous } =
    alignment === 'none'
      ? { scanToNominal: IDENTITY, ambiguous: false }
      : align(points, nominalPoints, nominal, part.voxelMm, progress);

  // A cavity is compared only where most of it faces a cavity of the nominal. Any other is a pore.
  const votes = new Float64Array(part.isOuterShell.length);
  const valuesMm = new Float32Array(usable.length).map((_, vertex) => {
    if (vertex % 4096 === 0) progress?.('Measuring deviations', vertex / usable.length);
    if (usable[vertex] === 0) return NaN;
    const distanceMm = nominal.at(applyAffine(scanToNominal, pointAt(part.mesh.positionsMm, vertex)));
    const facesCavity = isHollow[nesting.shellOfVertex[mesh.triangles[3 * nominal.tree.triangle]]];
    votes[part.shellOfVertex[vertex]] += facesCavity ? usable[vertex] : -usable[vertex];
    return distanceMm;
  });
  valuesMm.forEach((_, vertex) => {
    if (!part.isOuter(vertex) && votes[part.shellOfVertex[vertex]] < 0) valuesMm[vertex] = NaN;
  });

  const distribution = new AreaDistribution(valuesMm, part.areasMm2);
  const farMm = Math.max(POOR_SHARE * partMm, 2 * part.voxelMm);
  const isPoor = distribution.integral((value) => Number(Math.abs(value) > farMm)) > distribution.areaMm2 / 3;
  const advice =
    alignment === 'none'
      ? 'It may need aligning.'
      : 'It may be another part, a mirror image, or more than was scanned.';
  const problem = sizeWarning(partMm, nominalMm, unit) ?? (isPoor ? `The nominal fits poorly. ${advice}` : undefined);
  const symmetry =
    'A symmetry makes the alignment ambiguous: another pose fits as well. The one that turns least was taken.';
  const toScan = invertAffine(scanToNominal);
  const rows = [0, 4, 8].map((row) =>
    [0, 1, 2, 3].map((column) => toScan[row + column] * (column < 3 ? factor : 1) + 0),
  );
  return {
    valuesMm,
    distribution,
    nominal: { positionsMm: transformPoints(toScan, mesh.positionsMm), triangles: mesh.triangles },
    nominalToScan: [...rows, [0, 0, 0, 1]],
    ambiguous,
    warnings: problem ? [problem] : ambiguous ? [symmetry] : [],
  };
}

export function mapDeviation(
  part: InspectedPart,
  comparison: Comparison,
  toleranceMm = roundStep(part.voxelMm / 2),
): SurfaceMap<Deviation> {
  const { valuesMm, distribution, nominalToScan, ambiguous } = comparison;
  const { order, areaMm2 } = distribution;
  const summary = {
    ...distribution.summary(part.voxelMm),
    rmsMm: Math.sqrt(distribution.integral((value) => value ** 2) / areaMm2),
    minAtMm: pointAt(part.mesh.positionsMm, order[0]),
    maxAtMm: pointAt(part.mesh.positionsMm, order[order.length - 1]),
    toleranceMm,
    shareWithinTolerance: distribution.integral((value) => Number(Math.abs(value) <= toleranceMm)) / areaMm2,
    nominalToScan,
    ambiguous,
  };
  const reachMm = Math.max(2 * toleranceMm, -distribution.quantile(0.01), distribution.quantile(0.99));
  return { valuesMm, summary, rangeMm: [-reachMm, reachMm] };
}
