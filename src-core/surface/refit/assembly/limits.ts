// What a refit must achieve. Both the kernels and TypeScript read this file. Lengths are in tolerances.

/** Anchors are held a little nearer than the tolerance, so that the points between them keep within it. */
export const ALLOWANCE = 0.93;
/** A sampling's points lie a little apart too. */
export const LIMIT = 0.98;
/** In radians: a little under the degree that is promised, since a seam is probed at points only. */
export const SEAM_LIMIT = 0.0157;
/** The failed repairs that are borne before a seam's limit widens: few between small patches, more between wide ones. */
export const NARROW_PATIENCE = 1;
export const WIDE_PATIENCE = 6;
/** A patch whose least area element is below this share of its mean is as good as folded. */
export const LEAST_EVENNESS = 0.08;
/** A patch of the refit has an anchor in each cell of a grid with this many a side. */
export const CELLS = 4;
/** The zone of a thread that works alone, or only reads. */
export const EVERYWHERE = -1;
/** How closely a sampling looks: at patches that are still far off, at fitted ones, or to prove the tolerance. */
export const ROUGH = 0;
export const NORMAL = 1;
export const THOROUGH = 2;
