import { InputError } from '../../errors';
import { voxelSizeOf } from '../../volume/affine';
import { bandOf } from '../band';
import { blurFor, CONTRAST_TO_NOISE } from '../noise';
import { firstSubvolume, type Search } from '../subvolume';
import { bandTissue, territoryOf } from '../territory';
import { sharedMm3Of, thicknessMmOf, volumeMm3Of } from './belief';
import { beliefOf, floodedPiece, roughPicture, roughVolumeMm3Of, type Piece } from './piece';
import { tissueOfPiece } from './piece-tissue';

/** A flood that is so many times as thick as the piece, or as large, has spilt into something else. */
const [MOST_THICKENING, MOST_ENLARGING] = [1.5, 10];
/** A completion passes no opening whose radius is under this share of the piece's thickness, or so many voxels. */
const [OPENING_SHARE, OPENING_VOXELS] = [0.35, 1.1];
/** It holds this share of the piece, and has between these multiples of its volume. */
const [LEAST_HELD, LEAST_GAIN, MOST_GAIN] = [0.85, 1.2, 2.5];

/** All that has the intensities of a piece and is joined to its first seed, through openings of a least radius. */
export function floodOfTissue(search: Search, piece: Piece, minRadiusMm = 0): Piece | undefined {
  const { volume } = search;
  const [{ voxel }] = piece.prompt.clicks;
  const { inside, edges } = tissueOfPiece(volume, piece);
  const band = bandOf([{ voxel, value: inside }], edges);
  if (!band) return undefined;
  const sigmaMm = search.sigmaMm ?? blurFor(volume, voxel, Math.abs(band.step) / CONTRAST_TO_NOISE);
  const subvolume = firstSubvolume(search, [voxel], 0, sigmaMm);
  try {
    const territory = territoryOf({ ...search, minRadiusMm }, bandTissue(band), subvolume, [voxel]);
    // The user has asked for no least radius, so the openings that it shuts are not reported.
    const flooded = floodedPiece(volume, piece.prompt, { ...territory, minRadiusMm: 0, leaks: [] });
    if (roughVolumeMm3Of(volume, flooded) > MOST_ENLARGING * roughVolumeMm3Of(volume, piece)) return undefined;
    const isSlim = thicknessMmOf(roughPicture(flooded)) < MOST_THICKENING * thicknessMmOf(beliefOf(piece));
    return territory.holds(voxel) && isSlim ? flooded : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The rest of a narrow cavity or duct, where the scan's edges end it not far beyond the piece. */
export function completionOf(search: Search, piece: Piece): Piece | undefined {
  const { volume } = search;
  const belief = beliefOf(piece);
  const radiusMm = Math.max(OPENING_SHARE * thicknessMmOf(belief), OPENING_VOXELS * voxelSizeOf(volume.affine));
  const flooded = floodOfTissue(search, piece, radiusMm);
  if (!flooded) return undefined;
  const ownMm3 = volumeMm3Of(volume, belief);
  const gain = roughVolumeMm3Of(volume, flooded) / ownMm3;
  const fits = gain > LEAST_GAIN && gain < MOST_GAIN;
  return fits && sharedMm3Of(volume, belief, roughPicture(flooded)) > LEAST_HELD * ownMm3 ? flooded : undefined;
}
