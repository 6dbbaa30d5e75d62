import type { SuspectedLeak } from '../region/types';
import type { Vec3 } from '../volume/vec3';
import type { Medium } from './medium';
import type { Step } from './step';
import type { StepEvent } from './types';

/** The surface counts as having reached a leak within this many voxels of it, beyond the opening radius. */
const LEAK_REACH_VOXELS = 2;

function describePlace(medium: Medium, positionMm: Vec3): string {
  const decimals = Math.min(Math.max(Math.ceil(-Math.log10(medium.voxelMm)) + 1, 1), 9);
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
export class Watch {
  private pendingLeaks: readonly SuspectedLeak[];

  constructor(
    private readonly medium: Medium,
    private eulerNumber?: number,
    private sawBorder = false,
  ) {
    this.pendingLeaks = medium.field.leaks;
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
    const { medium } = this;
    const withinMm = LEAK_REACH_VOXELS * medium.voxelMm + medium.field.estimate.minRadiusMm;
    const reached = this.pendingLeaks.filter((leak) => step.hasReached(medium.worldToPoint(leak.positionMm), withinMm));
    this.pendingLeaks = this.pendingLeaks.filter((leak) => !reached.includes(leak));
    return reached.map(({ positionMm, shut }) => {
      const place = `${describePlace(medium, positionMm)} at step ${number}`;
      const message = shut
        ? `The surface was held back at a suspected leak near ${place}. If the region does go on there, add a seed beyond it or give a smaller least opening radius.`
        : `The surface may leak near ${place}. If so, add a barrier there, or give a least opening radius or an intensity range.`;
      return { kind: 'leak', message, positionMm, warns: true };
    });
  }

  private border({ borderContact }: Step, number: number): StepEvent[] {
    if (!borderContact || this.sawBorder) return [];
    this.sawBorder = true;
    const positionMm = this.medium.pointToWorld(borderContact);
    const place = `${describePlace(this.medium, positionMm)} at step ${number}`;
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
