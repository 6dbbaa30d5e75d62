export { features } from './features';
export { networkLayer } from './layer';
export { floodLevels, geodesicDistances } from './paths';
