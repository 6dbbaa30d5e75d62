import { isGzip, readHead } from './files/gzip';
import type { InputFile } from './files/input-file';
import { ZARR_METADATA } from './files/zarr-layout';

/** The formats in which one file holds a whole volume, or names the files that do. */
export const VOLUME_FORMATS = [
  'nrrd',
  'nifti',
  'metaimage',
  'gipl',
  'scanco',
  'mrc',
  'mgh',
  'minc',
  'vtk',
  'vti',
  'hdf5',
  'zarr',
] as const;

export type FormatName = (typeof VOLUME_FORMATS)[number] | 'points' | 'dicom' | 'picture' | 'sidecar' | 'raw';

/** Each is at its offset in the file, and too long for voxels to match by chance. */
const SIGNATURES: [offset: number, signature: string, FormatName][] = [
  [0, 'CTDATA-HEADER', 'scanco'],
  [0, 'AIMDATA_V030', 'scanco'],
  [0, '# vtk DataFile', 'vtk'],
  [0, '\x89HDF\r\n\x1a\n', 'hdf5'],
  [512, '\x89HDF\r\n\x1a\n', 'hdf5'],
];
const SHORT_SIGNATURES: typeof SIGNATURES = [
  [0, '\x14\0\0\0\x8c\0\0\0', 'scanco'],
  [208, 'MAP ', 'mrc'],
  [0, 'CDF\x01', 'minc'],
  [0, 'CDF\x02', 'minc'],
];

const RAW_ENDING = /\.(raw|vol|bin|img|dat|zraw)(\.gz)?$/i;
const BY_ENDING: [RegExp, FormatName][] = [
  [/\.(nrrd|nhdr)$/i, 'nrrd'],
  [/\.(nii|hdr)(\.gz)?$/i, 'nifti'],
  [/\.mh[ad]$/i, 'metaimage'],
  [/\.(isq|aim)$/i, 'scanco'],
  [/\.(mrcs?|ccp4)(\.gz)?$/i, 'mrc'],
  [/\.(mgz|mgh(\.gz)?)$/i, 'mgh'],
  [/\.mnc(\.gz)?$/i, 'minc'],
  [/\.vtk$/i, 'vtk'],
  [/\.p?vti$/i, 'vti'],
  [/\.(h5|hdf5|ims)$/i, 'hdf5'],
  [/\.gipl(\.gz)?$/i, 'gipl'],
  [/\.(tiff?|btf|png|bmp|jpe?g|ome)$/i, 'picture'],
  [/\.(dcm|dicom|ima)(\.gz)?$/i, 'dicom'],
  [/\.(vgi|pcr)$/i, 'sidecar'],
  [/\.(xyz|ply|pts)$/i, 'points'],
];

/** Without its preamble, DICOM shows only in its first elements: small even groups, rising tags, short values. */
function startsWithElements(head: Buffer, isLittle: boolean): boolean {
  const unsigned = (at: number, width: number) => (isLittle ? head.readUIntLE(at, width) : head.readUIntBE(at, width));
  for (let n = 0, at = 0, lastTag = -1; n < 3; n++) {
    if (at + 12 > head.length) return false;
    const [group, vr] = [unsigned(at, 2), head.toString('latin1', at + 4, at + 6)];
    const tag = group * 0x10000 + unsigned(at + 2, 2);
    if (tag <= lastTag || group % 2 === 1 || group > (n === 0 ? 8 : 0x28) || (n === 2 && group === 0)) return false;
    if (vr === 'SQ') return true;
    at += /^(OB|UN)$/.test(vr)
      ? 12 + unsigned(at + 8, 4)
      : 8 + (/^[A-Z]{2}$/.test(vr) ? unsigned(at + 6, 2) : unsigned(at + 4, 4));
    lastTag = tag;
  }
  return true;
}

/** Content decides, since endings are often wrong or missing. A known ending then gets its reader's own complaint. */
export function detectFormat(file: InputFile): FormatName | undefined {
  if (ZARR_METADATA.test(file.path)) return 'zarr';
  const bytes = readHead(file, 1024);
  const head = bytes.toString('latin1');
  if (head.startsWith('DICM', 128) || head.startsWith('DICM\x02\0')) return 'dicom';
  if (/^(\xef\xbb\xbf)?NRRD\d/.test(head)) return 'nrrd';
  if (/^n[i+]1\0/.test(head.slice(344)) || /^n[i+]2\0/.test(head.slice(4))) return 'nifti';
  if (/^\s*NDims\s*=/m.test(head) && /^\s*(ObjectType|DimSize)\s*=/m.test(head)) return 'metaimage';
  if (/\.dat$/i.test(file.path) && /(ObjectFileName|RawFile|Resolution)\s*:/i.test(head.replaceAll('\0', '')))
    return 'sidecar';
  const signedBy = (signatures: typeof SIGNATURES) => signatures.find(([at, text]) => head.startsWith(text, at))?.[2];
  const signed = /<VTKFile[^>]*type="ImageData"/.test(head) ? 'vti' : signedBy(SIGNATURES);
  if (signed) return signed;
  // Voxels may happen to start like one of the short signatures below.
  if (/\.(raw|vol)(\.gz)?$/i.test(file.path)) return 'raw';
  const likely =
    signedBy(SHORT_SIGNATURES) ?? BY_ENDING.find(([ending, format]) => format === 'mgh' && ending.test(file.path))?.[1];
  if (likely) return likely;
  if (startsWithElements(bytes, true) || startsWithElements(bytes, false)) return 'dicom';
  if (RAW_ENDING.test(file.path)) return 'raw';
  if (!isGzip(file) && /^(II[*+]\0|MM\0[*+]|\x89PNG|BM.{4}\0{4})/s.test(head)) return 'picture';
  return BY_ENDING.find(([ending]) => ending.test(file.path))?.[1];
}
