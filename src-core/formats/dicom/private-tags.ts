import type { DataSet } from './data-set';

/** A vendor's element: its group, the name under which a block of that group is reserved, and its place in the block. */
export type PrivateTag = readonly [group: number, creator: string, element: number];

const [FIRST_BLOCK, LAST_BLOCK] = [0x10, 0xff];
const UNITED_IMAGING = 'Image Private Header';

export const PRIVATE = {
  siemensTileCount: [0x19, 'SIEMENS MR HEADER', 0x0a],
  siemensBValue: [0x19, 'SIEMENS MR HEADER', 0x0c],
  siemensGradient: [0x19, 'SIEMENS MR HEADER', 0x0e],
  siemensImageHeader: [0x29, 'SIEMENS CSA HEADER', 0x10],
  /** This and Philips' gradient go on in the next two elements. */
  geGradientX: [0x19, 'GEMS_ACQU_01', 0xbb],
  geComponent: [0x43, 'GEMS_PARM_01', 0x2f],
  geBValue: [0x43, 'GEMS_PARM_01', 0x39],
  philipsBValue: [0x2001, 'Philips Imaging DD 001', 0x03],
  philipsPhase: [0x2001, 'Philips Imaging DD 001', 0x08],
  philipsGradientX: [0x2005, 'Philips MR Imaging DD 001', 0xb0],
  uihBValue: [0x65, UNITED_IMAGING, 0x09],
  uihGradient: [0x65, UNITED_IMAGING, 0x37],
  uihTileCount: [0x65, UNITED_IMAGING, 0x50],
  uihTileSequence: [0x65, UNITED_IMAGING, 0x51],
} as const satisfies Record<string, PrivateTag>;

const inBlock = ([group, , element]: PrivateTag, block: number) => group * 0x10000 + block * 0x100 + element;

/** The element's tag, in whichever block its creator has reserved (PS3.5, 7.8.1). */
export function reservedTag(dataSet: DataSet, tag: PrivateTag): number | undefined {
  const [group, creator] = tag;
  for (let block = FIRST_BLOCK; block <= LAST_BLOCK; block++) {
    const reservation = group * 0x10000 + block;
    if (dataSet.elements.has(reservation) && dataSet.text(reservation) === creator) return inBlock(tag, block);
  }
  return undefined;
}

/** For where the vendor is known by other signs, though an anonymiser may have removed its name. */
export const likelyTag = (dataSet: DataSet, tag: PrivateTag) => reservedTag(dataSet, tag) ?? inBlock(tag, FIRST_BLOCK);
