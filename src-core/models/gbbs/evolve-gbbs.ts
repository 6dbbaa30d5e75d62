import type { BalloonField } from '../../balloon/field';
import { forcesOnSamples, meanMotionMm } from '../../balloon/forces';
import type { Step } from '../../balloon/step';
import type { Forces, StepEvent } from '../../balloon/types';
import type { SoundSurface } from '../../balloon/untangle';
import type { Progress } from '../../progress';
import { surfaceToQuads } from '../../surface/layout';
import { add, distance, pointAt, scale, subtract } from '../../volume/vec3';
import { crossingSearchFor, withPatchesUpTo } from '../soundness';
import type { Drag, GbbsShape, ModelState, ModelStep } from '../types';
import { MIDDLES, relax } from './forces';
import { GbbsMesh } from './gbbs-mesh';
import { anchorsOn, BoundaryPotential, springsTo } from './potentials';
import { untangleGbbs } from './untangle';

/** A biquadratic needs closer control points than the balloon's bicubics for the same accuracy. */
const WIDEST_FACE_VOXELS = 6;
/** The weight μ of smoothness. It damps ripples of two faces by half, and shrinks a tube of eight faces by under 0.1%. */
const SMOOTHNESS = 0.02;
/** The first fit, to the balloon, needs only enough smoothness to be well posed. */
const FIRST_SMOOTHNESS = 0.002;
const FIRST_ITERATIONS = 16;
const ITERATIONS_PER_STEP = 4;
const MOST_STEPS = 8;
/** The surface is at rest once a step changes its mean distance to the boundary by less than this, in voxels. */
const REST_VOXELS = 0.001;
/** A drag belongs to a control point this near to where it starts, in voxels: the window holds 32-bit positions. */
const GRIP_VOXELS = 0.05;
/** A drag that would make the surface cross itself is shortened to these shares of itself. */
const DRAG_SHARES = [1, 0.75, 0.5, 0.25];

function meanDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at += 3)
    sum += Math.hypot(a[at] - b[at], a[at + 1] - b[at + 1], a[at + 2] - b[at + 2]);
  return (3 * sum) / a.length;
}

/** `sound` is called only when the step is looked at closely, and the patches are not kept: history holds control points. */
function stepOf(
  field: BalloonField,
  mesh: GbbsMesh,
  model: ModelState<GbbsShape>,
  facts: Partial<Step>,
  sound: () => SoundSurface,
  acted?: Forces<Float32Array>,
): ModelStep {
  const surface = () => mesh.surfaceOf(model.shape.controlMesh.positionsMm);
  const forces = acted && (() => forcesOnSamples(acted, (motions) => mesh.surfaceOf(motions)));
  return {
    ...model.balloon,
    patches: mesh.corners.length,
    ...facts,
    snapshot: { strideMm: field.voxelMm, draft: () => field.worldToSurface(surface()), sound, forces },
    model,
  };
}

/**
 * The deformable surface of the paper, as further steps of an evolution. Its control mesh has the balloon's layout and
 * is first fitted to the balloon; then the data force and the smoothness force take it to rest.
 */
export function* evolveGbbs(
  field: BalloonField,
  balloon: Step,
  progress?: Progress,
): Generator<ModelStep, { step: ModelStep; fitted: GbbsShape }> {
  const source = withPatchesUpTo(field, balloon.snapshot.draft(), WIDEST_FACE_VOXELS);
  const { corners, positionsMm } = surfaceToQuads(source);
  const mesh = new GbbsMesh(corners, positionsMm.length / 3);
  const anchors = anchorsOn(source, mesh);
  let positions = relax(mesh, positionsMm, FIRST_SMOOTHNESS, springsTo(anchors), FIRST_ITERATIONS);
  const start = field.pointsToWorld(positions);
  const stateOf = (world: Float64Array, drags?: Drag[]): ModelState<GbbsShape> => ({
    shape: { kind: 'gbbs', controlMesh: { positionsMm: world, corners }, drags },
    balloon,
    warnings: [],
  });
  const potential = new BoundaryPotential(field, mesh, anchors);
  const residuals = () => {
    const samples = mesh.evaluate(MIDDLES, positions, new Float64Array(anchors.length));
    potential.force(samples);
    return samples;
  };

  const message = `Changed to the smooth model, with ${mesh.vertexCount} control points.`;
  let events: StepEvent[] = [{ kind: 'rebuild', message }];
  let [motionMm, isAtRest] = [0, false];
  for (let count = 0; count < MOST_STEPS && !isAtRest; count++) {
    progress?.('Fitting the smooth model', count / MOST_STEPS);
    const world = field.pointsToWorld(positions);
    potential.search(positions);
    const before = residuals();
    const acted = { boundary: new Float32Array(world.length), stiffness: new Float32Array(world.length) };
    positions = relax(mesh, positions, SMOOTHNESS, potential.force, ITERATIONS_PER_STEP, acted);
    isAtRest = meanDistance(before, residuals()) <= REST_VOXELS * field.voxelMm;
    const facts = { movingPatches: corners.length, motionMm, events };
    yield stepOf(
      field,
      mesh,
      stateOf(world),
      facts,
      () => untangleGbbs(mesh, world, start, field.voxelMm).sound,
      acted,
    );
    motionMm = meanMotionMm(acted);
    events = [];
  }
  const { positions: world, sound } = untangleGbbs(mesh, field.pointsToWorld(positions), start, field.voxelMm);
  const fitted = stateOf(world, []);
  return { step: stepOf(field, mesh, fitted, { motionMm, unsettled: !isAtRest }, () => sound), fitted: fitted.shape };
}

function controlPointAt(positions: Float64Array, { fromMm }: Drag, withinMm: number): number | undefined {
  let [nearest, leastMm]: [number | undefined, number] = [undefined, withinMm];
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const gapMm = distance(pointAt(positions, vertex), fromMm);
    if (gapMm < leastMm) [nearest, leastMm] = [vertex, gapMm];
  }
  return nearest;
}

/** One step that makes the drags which `shape` has not yet made. The surface stays free of crossings. */
export function dragGbbs(field: BalloonField, balloon: Step, shape: GbbsShape, drags: readonly Drag[]): ModelStep {
  const { corners } = shape.controlMesh;
  let positions = shape.controlMesh.positionsMm;
  const mesh = new GbbsMesh(corners, positions.length / 3);
  const search = crossingSearchFor(field.voxelMm);
  const isSound = (moved: Float64Array) => search.find(mesh.surfaceOf(moved)).patches.length === 0;
  const warnings = new Set<string>();
  for (const drag of drags.slice(shape.drags?.length)) {
    const vertex = controlPointAt(positions, drag, GRIP_VOXELS * field.voxelMm);
    if (vertex === undefined) {
      warnings.add('A control point that was dragged is no longer there, so that drag was left out.');
      continue;
    }
    const movedBy = (share: number) => {
      const moved = positions.slice();
      moved.set(add(drag.fromMm, scale(subtract(drag.toMm, drag.fromMm), share)), 3 * vertex);
      return moved;
    };
    const share = DRAG_SHARES.find((tried) => isSound(movedBy(tried)));
    if (share !== 1)
      warnings.add('A control point was moved less far than it was dragged, since the surface would cross itself.');
    if (share) positions = movedBy(share);
  }
  const model = {
    shape: { ...shape, drags, controlMesh: { positionsMm: positions, corners } },
    balloon,
    warnings: [...warnings],
  };
  const motionMm = meanDistance(positions, shape.controlMesh.positionsMm);
  return stepOf(field, mesh, model, { motionMm }, () => untangleGbbs(mesh, positions, positions, field.voxelMm).sound);
}
