export { buildBoxTree, boxesAround, boxTreeParts } from './box-tree';
export { findCrossings } from './crossings';
export { oppositeHalfEdges } from './half-edges';
export { probeHits, surveyShells } from './nesting';
export { enclosedRuns } from './rasterize';
export { countFans, labelShells } from './topology';
