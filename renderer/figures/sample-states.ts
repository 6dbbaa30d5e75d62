import type { SampleState } from '../../src-core/balloon/types';
import { SAMPLE_STATES } from '../../src-core/host/protocol/evolution';
import { fromHex } from './colours';

export const STATE_LOOKS: Record<SampleState, { readonly colour: string; readonly text: string }> = {
  moving: { colour: '#f4e35b', text: 'moving' },
  contact: { colour: '#c58af0', text: 'met the surface' },
  edge: { colour: '#4f9be8', text: 'on an edge' },
  range: { colour: '#3cc8b4', text: 'end of the range' },
  opening: { colour: '#f2a65a', text: 'narrow opening' },
  border: { colour: '#aab1bb', text: 'end of the scan' },
  box: { colour: '#8fd46f', text: 'at the box' },
  barrier: { colour: '#ff6b7a', text: 'at a barrier' },
};

export const STATE_CLASSES = SAMPLE_STATES.map((state) => ({
  colour: fromHex(STATE_LOOKS[state].colour),
  text: STATE_LOOKS[state].text,
}));
