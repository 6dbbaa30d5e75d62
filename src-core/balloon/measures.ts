import { createNet, gatherNet, NetSampler } from '../bezier/bicubic';
import { regularNodes } from '../bezier/interpolate';
import { cageToSurface } from '../surface/cage';
import { measurePatches } from '../surface/measure';
import { patchCount, type BezierSurface } from '../surface/types';
import { distance, normalizeAll, pointAt, type Vec3 } from '../volume/vec3';
import type { BalloonField } from './field';
import type { Lattice } from './lattice';
import { SweptRecord, type PatchKey } from './swept-record';
import type { StepMeasures } from './types';

const middle = new NetSampler([0.5]);
const prober = new NetSampler(regularNodes(8));
const net = createNet();

/** Integrates a surface in the field's frame. A patch is off the boundary if its middle is. */
export function measureDraft(field: BalloonField, surface: BezierSurface): StepMeasures {
  const { areasMm2, total } = measurePatches(surface);
  let energyMm2 = 0;
  for (let patch = 0; patch < patchCount(surface); patch++) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    middle.sample(net);
    normalizeAll(middle.areaNormals);
    const offsetMm = field.boundaryOffset(middle.points, middle.areaNormals, 0, field.lostMm);
    if (!(Math.abs(offsetMm) <= field.lostMm)) energyMm2 += areasMm2[patch];
  }
  return { volumeMm3: total.volumeMm3, energyMm2 };
}

/** Whether any of the first `count` patches passes within a distance of a point, to about a tenth of its size. */
export function comesWithin(surface: BezierSurface, point: Vec3, withinMm: number, count = patchCount(surface)) {
  const isNear = (points: Float64Array, at: number, reachMm: number) => distance(pointAt(points, at), point) <= reachMm;
  for (let patch = 0; patch < count; patch++) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    const acrossMm = distance(pointAt(net, 0), pointAt(net, 15)) + distance(pointAt(net, 3), pointAt(net, 12));
    if (!isNear(net, 0, withinMm + acrossMm)) continue;
    prober.sample(net);
    for (let at = 0; at < prober.points.length / 3; at++) if (isNear(prober.points, at, withinMm)) return true;
  }
  return false;
}

/** What one step on a lattice changed, and the patches that then had room to move. */
export interface LatticeEntry {
  readonly journal: Int32Array;
  readonly moving: readonly PatchKey[];
}

/** Measures the steps on one lattice when they are asked for. It integrates only the patches that a step reshaped. */
export class LatticeMeter {
  private readonly record: SweptRecord;
  private readonly patches = new Map<PatchKey, { volumeMm3: number; areaMm2: number }>();
  private readonly measured: StepMeasures[] = [];
  private volumeMm3 = 0;

  constructor(
    lattice: Lattice,
    private readonly entries: readonly LatticeEntry[],
  ) {
    this.record = new SweptRecord(lattice);
  }

  measure(step: number): StepMeasures {
    while (this.measured.length <= step) this.measured.push(this.follow(this.entries[this.measured.length]));
    return this.measured[step];
  }

  private follow({ journal, moving }: LatticeEntry): StepMeasures {
    const { record, patches } = this;
    const forget = (key: PatchKey) => {
      this.volumeMm3 -= patches.get(key)?.volumeMm3 ?? 0;
      patches.delete(key);
    };
    const cells = journal.filter((_, at) => at % 2 === 0);
    record.patchesAt(cells).forEach(forget);
    record.apply(journal);
    const reshaped = record.cageAround(record.patchesAt(cells)).keys;
    const surface = cageToSurface(record.cageAround(reshaped));
    const { volumesMm3, areasMm2, total } = measurePatches(surface, [0, 0, 0], reshaped.length);
    reshaped.forEach((key, patch) => {
      forget(key);
      patches.set(key, { volumeMm3: volumesMm3[patch], areaMm2: areasMm2[patch] });
    });
    this.volumeMm3 += total.volumeMm3;
    return { volumeMm3: this.volumeMm3, energyMm2: moving.reduce((sum, key) => sum + patches.get(key)!.areaMm2, 0) };
  }
}
