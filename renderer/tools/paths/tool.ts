import { Route } from '@lucide/vue';
import type { Tool } from '../tools';
import PathPanel from './PathPanel.vue';

export const tool: Tool = {
  id: 'paths',
  name: 'Path',
  description: 'Clearance, and a way through for a probe or a robot',
  icon: Route,
  panel: PathPanel,
};
