export { countOutside, findsOpening } from './audit';
export { cageSamples, openCage, sampleCage } from './cage-samples';
export { attractToBoundary, fitResults, judgeFit, liftMotions, openFit } from './cage-fit';
export { openField, travel } from './field';
export { inflateSamples } from './inflation';
export { mergeCalmQuads } from './merge';
export { isUndistorted, waysToNeighbours } from './star';
export { sweepPatches } from './sweeps';
