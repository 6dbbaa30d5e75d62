export { boundaryOffset, openBoundary } from './boundary';
export { edgeOffset, lastStepHeight, openValues, valueAt } from './edge-locator';
export { level, openLevels } from './level-grid';
