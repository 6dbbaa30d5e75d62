export const PATH_COLOUR = '#5ee0c0';
export const NARROW_COLOUR = '#ff6b7a';
export const PROBE_COLOUR = '#8fdcff';
