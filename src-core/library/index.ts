// What `import … from 'voxform'` gives. Everything here is promised to scripts; see docs/scripting.md.
export { detectEdges, type EdgeOptions } from '../edges/detect-edges';
export type { EdgeMap } from '../edges/types';
export { InputError } from '../errors';
export { openScan, type OpenOptions, type Scan } from '../formats/open-scan';
export { writeVolume } from '../formats/write-volume';
export type { Inspection } from '../pipeline/inspection/inspector';
export type { Edit } from '../region/edits/types';
export type { Shape } from '../region/level-set/shape';
export type { Volume } from '../volume/volume';
export { exportInspection, inspect, type ExportInspectionOptions, type InspectOptions } from './inspect';
export {
  exportSurface,
  segment,
  type ExportSurfaceOptions,
  type SeededSegmentation,
  type Segmentation,
  type SegmentOptions,
} from './segment';
export { shapeOf, surfaces, type LabelSurface, type SurfacesOptions } from './surfaces';
