import { InputError } from '../../errors';
import { cornersByVertex, nextCorner } from '../../mesh/topology';
import { spreadSample } from '../../region/statistics';
import { add, distance, dot, length, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import type { InspectedPart } from '../part';
import type { Gauge, GaugeRequest } from '../types';
import { areaOf, fitPrimitive, meanOf, offsetFrom, rmsOffset, type FacePoint, type Primitive } from './primitives';

const DEGREE = Math.PI / 180;
/** A point further than this from the surface names no face. */
const REACH_VOXELS = 10;
/** The first fit is to the points this near to the chosen one, and turned no further than this from it. */
const START_VOXELS = 2.5;
const START_COSINE = Math.cos(35 * DEGREE);
/** Each fit is trusted this much further out than the points that it was made from. */
const GROWTH = 1.6;
const MOST_ROUNDS = 24;
const GROWING_POINTS = 3000;
/** Noise turns normals by a few degrees, and an edge or a step by far more. */
const FACE_COSINE = Math.cos(15 * DEGREE);
/** A face may lie this many voxels off its primitive, and further where it is warped or rough as a whole. */
const FACE_VOXELS = 0.5;
const FACE_DEVIATIONS = 4;
/** The scan's blur rounds every edge, so this much of a face's rim is left out. */
const RIM_VOXELS = 2;
const LEAST_POINTS = 10;
/** A face whose normals stray further than this on average is not of the kind that was asked for. */
const MISFIT_COSINE = Math.cos(5 * DEGREE);
/** The mean normal of a quarter circle has this length. A shorter arc fixes the radius poorly. */
const QUARTER_ARC = 0.9;

export interface FittedGauge {
  readonly gauge: Gauge;
  /** The vertices of the part's mesh that were fitted. */
  readonly face: Uint32Array;
  readonly warning?: string;
}

/** Fits primitives to whole faces of a part, by region growing (Besl and Jain 1988). */
export class GaugeFitter {
  private readonly fans: ReturnType<typeof cornersByVertex>;

  constructor(private readonly part: InspectedPart) {
    this.fans = cornersByVertex(part.mesh.triangles, part.areasMm2.length);
  }

  private position = (vertex: number): Vec3 => pointAt(this.part.mesh.positionsMm, vertex);
  private normal = (vertex: number): Vec3 => pointAt(this.part.normals, vertex);
  private point = (vertex: number): FacePoint => ({
    positionMm: this.position(vertex),
    normal: this.normal(vertex),
    areaMm2: this.part.areasMm2[vertex],
  });

  private neighbours(vertex: number): number[] {
    const { start, corners } = this.fans;
    const found: number[] = [];
    for (let at = start[vertex]; at < start[vertex + 1]; at++)
      found.push(this.part.mesh.triangles[nextCorner(corners[at])]);
    return found;
  }

  /** The vertices that belong, and are joined to a seed that does. */
  private flood(seeds: readonly number[], belongs: (vertex: number) => boolean): number[] {
    const isClosed = this.part.isCut.slice();
    const reached: number[] = [];
    const offer = (vertex: number) => {
      if (!isClosed[vertex] && belongs(vertex)) reached.push(vertex);
      isClosed[vertex] = 1;
    };
    seeds.forEach(offer);
    for (const vertex of reached) this.neighbours(vertex).forEach(offer);
    return reached;
  }

  /** A narrow face keeps at least a third of its points. */
  private withoutRim(face: readonly number[]): number[] {
    const inFace = new Set(face);
    const depths = new Map(
      face.filter((v) => !this.neighbours(v).every((next) => inFace.has(next))).map((v) => [v, 0]),
    );
    const widthMm = RIM_VOXELS * this.part.voxelMm;
    const waiting = [...depths.keys()];
    for (const vertex of waiting) {
      for (const next of this.neighbours(vertex)) {
        const depthMm = depths.get(vertex)! + distance(this.position(vertex), this.position(next));
        if (!inFace.has(next) || depthMm >= (depths.get(next) ?? widthMm)) continue;
        depths.set(next, depthMm);
        waiting.push(next);
      }
    }
    const deepestFirst = face.toSorted((a, b) => (depths.get(b) ?? widthMm) - (depths.get(a) ?? widthMm));
    return deepestFirst.slice(0, Math.max(face.length - depths.size, face.length / 3, LEAST_POINTS));
  }

  private grow({ kind, pointMm }: GaugeRequest): number[] {
    const { tree, mesh, voxelMm } = this.part;
    if (tree.distanceFrom(pointMm, REACH_VOXELS * voxelMm) >= REACH_VOXELS * voxelMm) {
      const awayMm = Number(tree.distanceFrom(pointMm).toPrecision(3));
      throw new InputError('no-face', `Its point lies ${awayMm} mm from the surface. Give a point on the face.`);
    }
    const seed = mesh.triangles[3 * tree.triangle + tree.weights.indexOf(Math.max(...tree.weights))];
    let reachMm = START_VOXELS * voxelMm;
    const isNear = (vertex: number) => distance(this.position(vertex), this.position(seed)) <= reachMm;
    const isAlike = (vertex: number) => isNear(vertex) && dot(this.normal(vertex), this.normal(seed)) > START_COSINE;
    let face = this.flood([seed], isAlike);
    for (let round = 0; round < 3 && face.length < LEAST_POINTS; round++) {
      reachMm *= GROWTH;
      face = this.flood([seed], isAlike);
    }
    const start = face;
    for (let round = 0, settled = 0; round < MOST_ROUNDS && settled < 2 && face.length >= LEAST_POINTS / 2; round++) {
      const points = spreadSample(face, GROWING_POINTS).map(this.point);
      const primitive = fitPrimitive(kind, points);
      const allowedMm = FACE_VOXELS * voxelMm + FACE_DEVIATIONS * rmsOffset(primitive, points);
      const before = face.length;
      reachMm *= GROWTH;
      face = this.flood(start, (vertex) => {
        const [offset, normal] = offsetFrom(primitive, this.position(vertex));
        return isNear(vertex) && Math.abs(offset) <= allowedMm && dot(normal, this.normal(vertex)) > FACE_COSINE;
      });
      settled = Math.abs(face.length - before) <= before / 200 ? settled + 1 : 0;
    }
    if (face.length >= LEAST_POINTS) return face;
    throw new InputError(
      'no-face',
      `No ${kind} was found at its point. Choose the middle of a face that lies within the scan.`,
    );
  }

  fit(request: GaugeRequest): FittedGauge {
    const face = this.withoutRim(this.grow(request));
    const points = face.map(this.point);
    const primitive = fitPrimitive(request.kind, points);
    const [lowest, highest] = rangeOf(points, ({ positionMm }) => offsetFrom(primitive, positionMm)[0]);
    const gauge = {
      kind: request.kind,
      ...placeOf(primitive, points),
      formMm: highest - lowest,
      rmsMm: rmsOffset(primitive, points),
      areaMm2: areaOf(points),
    };
    return { gauge, face: Uint32Array.from(face), warning: doubtAbout(primitive, points) };
  }
}

function rangeOf(points: readonly FacePoint[], of: (point: FacePoint) => number): number[] {
  return points
    .map(of)
    .reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

function placeOf({ kind, centreMm, direction, radiusMm }: Primitive, points: readonly FacePoint[]) {
  if (kind === 'plane') return { centreMm, normal: direction };
  const size = { diameterMm: 2 * Math.abs(radiusMm), hollow: radiusMm < 0 };
  if (kind === 'sphere') return { centreMm, ...size };
  const [from, to] = rangeOf(points, ({ positionMm }) => dot(subtract(positionMm, centreMm), direction));
  // An axis has no sense of its own, so its largest component is made positive.
  const sense = Math.max(...direction) < -Math.min(...direction) ? -1 : 1;
  return { centreMm: add(centreMm, scale(direction, (from + to) / 2)), ...size, axis: scale(direction, sense) };
}

function doubtAbout(primitive: Primitive, points: readonly FacePoint[]): string | undefined {
  const [agreement] = meanOf(points, ({ positionMm, normal }) => [
    dot(normal, offsetFrom(primitive, positionMm)[1]),
    0,
    0,
  ]);
  if (agreement < MISFIT_COSINE) return `The face is rough, or is not a ${primitive.kind}. Check what was fitted.`;
  if (primitive.kind === 'plane' || length(meanOf(points, ({ normal }) => normal)) < QUARTER_ARC) return undefined;
  return `The face is only a small part of a ${primitive.kind}, so its diameter and centre are uncertain.`;
}
