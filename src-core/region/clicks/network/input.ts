// The network was trained on exactly this input, so a change to it needs `npm run train` again. The kernels import this too.

/** The network sees a cube of so many cells along each side, whatever part of the scan they cover. */
export const VIEW_SIDE = 48;
export const VIEW_CELLS = VIEW_SIDE * VIEW_SIDE * VIEW_SIDE;

/** What it is told of each cell. No channel depends on the unit of intensity or of length. */
export enum Channel {
  /** The departure from the region's intensity, on a narrow scale that saturates, and on a wide one. */
  Contrast,
  Intensity,
  Gradient,
  Clicks,
  /** How well the cell is joined to the region by a path of its intensity, and by one that only shuns the background's. */
  Connected,
  Ridge,
  Geodesic,
  Before,
  /** The log-ratio of how common the cell's intensity is in the region and around it. */
  Likeness,
  Extent,
  /** -1 where something smaller than before is wanted, and 1 for something larger. */
  Resize,
  Detail,
  /** Where the corrections' depths place the errors: in a ball around each, and in a layer along the outline. */
  ErrorBalls,
  ErrorLayer,
  /** How well the cell is joined to the latest correction by a path of that one's intensity, with its sign. */
  Latest,
  /** How near the cell lies to the middle of a box or a rough radius. */
  Centrality,
}
export const CHANNEL_COUNT = 16;
/** Features are signed bytes, of which so many steps make 1. */
export const FEATURE_UNIT = 32;
/** The extent of a cell that lies beyond the scan. */
export const BEYOND_SCAN = -FEATURE_UNIT;
