import type { StepEvent } from '../../src-core/balloon/types';

/** In rising order of weight: a step with several events is marked by its last. */
export const EVENT_LOOKS: Record<StepEvent['kind'], { readonly name: string; readonly colour: string }> = {
  split: { name: 'Split', colour: '#7d8796' },
  rebuild: { name: 'New layout', colour: '#4f9be8' },
  topology: { name: 'Topology change', colour: '#c58af0' },
  border: { name: 'End of the scan', colour: '#e8b95a' },
  leak: { name: 'Suspected leak', colour: '#ff6b7a' },
};
