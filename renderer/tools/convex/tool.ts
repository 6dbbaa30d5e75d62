import { Egg } from '@lucide/vue';
import type { Tool } from '../tools';
import ConvexPanel from './ConvexPanel.vue';

export const tool: Tool = {
  id: 'convex',
  name: 'Convex patch',
  description: 'Radii and curvature of a joint head or a lens',
  icon: Egg,
  panel: ConvexPanel,
};
