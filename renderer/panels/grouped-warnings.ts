import type { History } from '../../src-core/host/protocol/evolution';
import { distance, type Vec3 } from '../../src-core/volume/vec3';

export interface GroupedWarning {
  readonly text: string;
  /** In the order in which the surface came to them. */
  readonly places: { readonly step: number; readonly positionMm: Vec3 }[];
}

/** The window goes to a place, so it need not spell it out as the command line does. */
const withoutPlace = (message: string) => message.replace(/ near -?[\d.]+(?:, ?-?[\d.]+){2}(?: at step \d+)?/, '');

/** Each warning of an evolution once, with its places. Those within `sameMm` of each other are one. */
export function groupWarnings({ steps, warnings }: History, sameMm: number): GroupedWarning[] {
  const groups = new Map(warnings.map((message) => [withoutPlace(message), [] as GroupedWarning['places']]));
  for (const { step, events } of steps) {
    for (const { message, positionMm } of events) {
      const places = groups.get(withoutPlace(message));
      if (positionMm && places?.every((place) => distance(place.positionMm, positionMm) > sameMm))
        places.push({ step, positionMm });
    }
  }
  return [...groups].map(([text, places]) => ({ text, places }));
}
