import { Shapes } from '@lucide/vue';
import type { Tool } from '../tools';
import AtlasPanel from './AtlasPanel.vue';

export const tool: Tool = {
  id: 'atlas',
  name: 'Quadric atlas',
  description: 'Flats, cylinders, caps and saddles, blended and unfolded',
  icon: Shapes,
  panel: AtlasPanel,
};
