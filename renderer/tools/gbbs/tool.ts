import { Spline } from '@lucide/vue';
import type { Tool } from '../tools';
import GbbsPanel from './GbbsPanel.vue';

export const tool: Tool = {
  id: 'gbbs',
  name: 'Smooth model',
  description: 'A B-spline without kinks, whose control points you can drag',
  icon: Spline,
  panel: GbbsPanel,
};
