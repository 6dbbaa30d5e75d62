import type { BalloonField } from '../balloon/field';
import type { Step } from '../balloon/step';
import type { StepEvent } from '../balloon/types';
import type { SuspectedLeak } from '../region/types';
import { add, length, normalize, scale, type Vec3 } from '../volume/vec3';

/** The surface has reached a leak once it is within this many voxels of the region's nearest point to it. */
const LEAK_REACH_VOXELS = 1.5;

const STEPS = [-1, 0, 1];
const WAYS = STEPS.flatMap((x) => STEPS.flatMap((y) => STEPS.map((z): Vec3 => [x, y, z])))
  .filter((way) => length(way) > 0)
  .map(normalize);

/** The neck of a leak may lie beyond the region, by up to the opening radius. */
function nearestInRegion(field: BalloonField, point: Vec3): Vec3 {
  const reachMm = field.region.estimate.minRadiusMm + 2 * field.voxelMm;
  const gaps = WAYS.map((way) => field.travel(...point, ...way, reachMm, -1));
  const gapMm = Math.min(...gaps);
  return gapMm < reachMm ? add(point, scale(WAYS[gaps.indexOf(gapMm)], gapMm)) : point;
}

function describePlace(field: BalloonField, positionMm: Vec3): string {
  const decimals = Math.min(Math.max(Math.ceil(-Math.log10(field.voxelMm)) + 1, 1), 9);
  return positionMm.map((coordinate) => coordinate.toFixed(decimals)).join(',');
}

/** More leaks than this would bury the other warnings. The timeline still marks every one. */
const MOST_LEAK_WARNINGS = 5;

export function warningsAmong(events: readonly StepEvent[]): string[] {
  const untold = new Set(events.filter(({ kind }) => kind === 'leak').slice(MOST_LEAK_WARNINGS));
  const told = events.filter((event) => event.warns && !untold.has(event)).map(({ message }) => message);
  return untold.size
    ? [...told, `Further suspected leaks: ${untold.size}. The window's timeline marks them all.`]
    : told;
}

/** Notices, step by step, what the user should hear of: changes of topology, leaks and the scan's border. */
export class EventDetector {
  private pendingLeaks: readonly (SuspectedLeak & { readonly arrival: Vec3 })[];

  constructor(
    private readonly field: BalloonField,
    private eulerNumber?: number,
    private sawBorder = false,
  ) {
    this.pendingLeaks = field.region.leaks.map((leak) => ({
      ...leak,
      arrival: nearestInRegion(field, field.worldToPoint(leak.positionMm)),
    }));
  }

  eventsOf(step: Step, number: number): StepEvent[] {
    return [...step.events, ...this.topology(step), ...this.leaks(step, number), ...this.border(step, number)];
  }

  private topology({ eulerNumber }: Step): StepEvent[] {
    const change = (eulerNumber - (this.eulerNumber ?? eulerNumber)) / 2;
    this.eulerNumber = eulerNumber;
    if (change === 0) return [];
    const message =
      change < 0
        ? 'Fronts fused: a handle formed, or two shells became one.'
        : 'A hole closed, or an inner shell formed.';
    return [{ kind: 'topology', message }];
  }

  private leaks(step: Step, number: number): StepEvent[] {
    const { field } = this;
    const reached = this.pendingLeaks.filter(({ arrival }) =>
      step.hasReached(arrival, LEAK_REACH_VOXELS * field.voxelMm),
    );
    this.pendingLeaks = this.pendingLeaks.filter((leak) => !reached.includes(leak));
    return reached.map(({ positionMm }) => {
      const place = `${describePlace(field, positionMm)} at step ${number}`;
      const message = `The surface was held back at a suspected leak near ${place}. If the region does go on there, add a seed beyond it, or lower the stiffness or the radius of the narrowest gap.`;
      return { kind: 'leak', message, positionMm, warns: true };
    });
  }

  private border({ borderContact }: Step, number: number): StepEvent[] {
    if (!borderContact || this.sawBorder) return [];
    this.sawBorder = true;
    const positionMm = this.field.pointToWorld(borderContact);
    const place = `${describePlace(this.field, positionMm)} at step ${number}`;
    return [
      {
        kind: 'border',
        message: `The surface reaches the border of the scan near ${place}, and is closed there.`,
        positionMm,
        warns: true,
      },
    ];
  }
}
