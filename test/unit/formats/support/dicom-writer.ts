import { applyAffine } from '../../../../src-core/volume/affine';
import { bytesOf, field, joined, PLACEMENT, sampled, SIZE } from './known-field';

const TAGS = {
  ImageType: '00080008 CS',
  SOPInstanceUID: '00080018 UI',
  AcquisitionDate: '00080022 DA',
  AcquisitionTime: '00080032 TM',
  Modality: '00080060 CS',
  SeriesDescription: '0008103e LO',
  PatientName: '00100010 PN',
  SliceThickness: '00180050 DS',
  EchoTime: '00180081 DS',
  SpacingBetweenSlices: '00180088 DS',
  TriggerTime: '00181060 DS',
  FlipAngle: '00181314 DS',
  SequenceOfUltrasoundRegions: '00186011 SQ',
  RegionSpatialFormat: '00186012 US',
  PhysicalUnitsXDirection: '00186024 US',
  PhysicalUnitsYDirection: '00186026 US',
  PhysicalDeltaX: '0018602c FD',
  PhysicalDeltaY: '0018602e FD',
  DiffusionGradientDirectionSequence: '00189076 SQ',
  DiffusionBValue: '00189087 FD',
  DiffusionGradientOrientation: '00189089 FD',
  MRDiffusionSequence: '00189117 SQ',
  CardiacSynchronizationSequence: '00189118 SQ',
  SiemensMRCreator: '00190012 LO',
  SiemensBValue: '0019120c IS',
  SeriesInstanceUID: '0020000e UI',
  SeriesNumber: '00200011 IS',
  AcquisitionNumber: '00200012 IS',
  InstanceNumber: '00200013 IS',
  ImagePositionPatient: '00200032 DS',
  ImageOrientationPatient: '00200037 DS',
  TemporalPositionIdentifier: '00200100 IS',
  SliceLocation: '00201041 DS',
  StackID: '00209056 SH',
  FrameContentSequence: '00209111 SQ',
  PlanePositionSequence: '00209113 SQ',
  PlaneOrientationSequence: '00209116 SQ',
  NominalCardiacTriggerDelayTime: '00209153 FD',
  DimensionIndexValues: '00209157 UL',
  PhotometricInterpretation: '00280004 CS',
  NumberOfFrames: '00280008 IS',
  Rows: '00280010 US',
  Columns: '00280011 US',
  PixelSpacing: '00280030 DS',
  BitsAllocated: '00280100 US',
  BitsStored: '00280101 US',
  HighBit: '00280102 US',
  PixelRepresentation: '00280103 US',
  PixelPaddingValue: '00280120 US',
  RescaleIntercept: '00281052 DS',
  RescaleSlope: '00281053 DS',
  ModalityLUTSequence: '00283000 SQ',
  LUTDescriptor: '00283002 US',
  LUTData: '00283006 US',
  PixelMeasuresSequence: '00289110 SQ',
  PixelValueTransformationSequence: '00289145 SQ',
  SiemensCreator: '00290011 LO',
  SiemensImageHeader: '00291110 OB',
  DetectorInformationSequence: '00540022 SQ',
  TimeSlotVector: '00540070 US',
  SliceVector: '00540080 US',
  FrameReferenceTime: '00541300 DS',
  ImageIndex: '00541330 US',
  SegmentSequence: '00620002 SQ',
  SegmentNumber: '00620004 US',
  SegmentLabel: '00620005 LO',
  SegmentIdentificationSequence: '0062000a SQ',
  ReferencedSegmentNumber: '0062000b US',
  UihTileCount: '00651050 DS',
  UihTileSequence: '00651051 SQ',
  IconImageSequence: '00880200 SQ',
  SharedFunctionalGroupsSequence: '52009229 SQ',
  PerFrameFunctionalGroupsSequence: '52009230 SQ',
  PixelData: '7fe00010 OW',
};

const tagBytes = (tag) => bytesOf([parseInt(tag.slice(0, 4), 16), parseInt(tag.slice(4), 16)], 'uint16');
const long = (value) => bytesOf([value], 'uint32');
const BINARY_TYPES = { US: 'uint16', UL: 'uint32', FD: 'float64' };
const UNDEFINED = 0xffffffff;

function element(tag, vr, value, style) {
  const framed = (start, body, end) =>
    style.delimited ? joined(start(UNDEFINED), body, tagBytes(end), long(0)) : joined(start(body.length), body);
  const head = (length) => {
    if (style.implicit) return joined(tagBytes(tag), long(length));
    return joined(tagBytes(tag), vr, /SQ|O./.test(vr) ? joined('\0\0', long(length)) : bytesOf([length], 'uint16'));
  };
  if (vr === 'SQ') {
    const itemHead = (length) => joined(tagBytes('fffee000'), long(length));
    return framed(head, joined(...value.map((item) => framed(itemHead, dataSet(item, style), 'fffee00d'))), 'fffee0dd');
  }
  if (value.fragments) {
    const items = [Buffer.alloc(0), ...value.fragments].map((bytes) =>
      joined(tagBytes('fffee000'), long(bytes.length), bytes),
    );
    return joined(head(UNDEFINED), ...items, tagBytes('fffee0dd'), long(0));
  }
  const values = Buffer.isBuffer(value)
    ? value
    : BINARY_TYPES[vr]
      ? bytesOf([value].flat(), BINARY_TYPES[vr])
      : Buffer.from([value].flat().join('\\'));
  const padded = values.length % 2 ? joined(values, vr === 'UI' ? '\0' : ' ') : values;
  return joined(head(padded.length), padded);
}

function dataSet(elements, style) {
  // An element that has no name above goes by its tag and type.
  const tagOf = (name) => TAGS[name] ?? (/^[0-9a-f]{8} [A-Z]{2}$/.test(name) && name);
  const present = Object.keys(elements).filter((name) => tagOf(name) && elements[name] !== undefined);
  present.sort((a, b) => (tagOf(a) < tagOf(b) ? -1 : 1));
  return joined(...present.map((name) => element(...tagOf(name).split(' '), elements[name], style)));
}

/** `style` may ask for `implicit` types, `delimited` sequences, a `bare` data set, or a false `transferSyntax`. */
export function dicomFile(elements, style = {}) {
  const syntax = style.transferSyntax ?? (style.implicit ? '1.2.840.10008.1.2' : '1.2.840.10008.1.2.1');
  const meta = joined(Buffer.alloc(128), 'DICM', element('00020010', 'UI', syntax, {}));
  return joined(style.bare ? '' : meta, dataSet(elements, style));
}

export const slicePixels = (valueAt, k) => bytesOf(sampled((i, j) => valueAt(i, j, k), [SIZE[0], SIZE[1], 1]));
export const positionAt = (k, placement = PLACEMENT) =>
  applyAffine(placement, [0, 0, k]).map((mm) => Number(mm.toFixed(6)));

let instances = 0;

/** Slice k of the known field. Its thickness, stated spacing and number all disagree with its position. */
export function slice(k, changes = {}) {
  return {
    ImageType: 'ORIGINAL\\PRIMARY\\AXIAL',
    SOPInstanceUID: `2.25.${++instances}`,
    Modality: 'CT',
    PatientName: 'Phantom^Field',
    SliceThickness: 7,
    SpacingBetweenSlices: 9,
    SeriesInstanceUID: '2.25.0',
    SeriesNumber: 4,
    InstanceNumber: Math.round(5 * k) % 7,
    ImagePositionPatient: positionAt(k),
    ImageOrientationPatient: [0.6, 0.8, 0, -0.64, 0.48, -0.6],
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: SIZE[1],
    Columns: SIZE[0],
    PixelSpacing: [1, 0.5],
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
    PixelRepresentation: 1,
    PixelData: slicePixels(field, k),
    ...changes,
  };
}

/** Files by name, for slices at the given steps along the third axis. */
export function series(steps = [0, 1, 2], changesAt = () => ({}), { prefix = 'IM', ...style } = {}) {
  return Object.fromEntries(steps.map((k, n) => [`${prefix}${n}`, dicomFile(slice(k, changesAt(k, n)), style)]));
}

/** The known field as one enhanced object, its frames shuffled and each rescaled in its own way. */
export function enhanced(style, changes = {}) {
  const order = [2, 0, 1];
  const { ImageOrientationPatient, PixelSpacing } = slice(0);
  const frames = {
    ImagePositionPatient: undefined,
    ImageOrientationPatient: undefined,
    PixelSpacing: undefined,
    NumberOfFrames: 3,
    IconImageSequence: [{ Rows: 2, Columns: 2, PixelData: Buffer.alloc(4) }],
    SharedFunctionalGroupsSequence: [
      { PlaneOrientationSequence: [{ ImageOrientationPatient }], PixelMeasuresSequence: [{ PixelSpacing }] },
    ],
    PerFrameFunctionalGroupsSequence: order.map((k) => ({
      PlanePositionSequence: [{ ImagePositionPatient: positionAt(k) }],
      PixelValueTransformationSequence: [{ RescaleSlope: 2 ** -k, RescaleIntercept: 10 * k }],
    })),
    PixelData: joined(...order.map((k) => slicePixels((i, j) => (field(i, j, k) - 10 * k) * 2 ** k, k))),
  };
  return dicomFile(slice(0, { ...frames, ...changes }), style);
}

function csaEntry(name, values) {
  const items = values.map((value) => joined(bytesOf([12, 12, 77, 12], 'int32'), String(value).padEnd(12, '\0')));
  return joined(name.padEnd(76, '\0'), bytesOf([values.length, 77], 'int32'), ...items);
}

/** The known field in three of four tiles, the highest slice first. */
export function mosaic(changes = {}) {
  const [columns, rows] = SIZE;
  const tileAt = (x, y) => Math.floor(x / columns) + 2 * Math.floor(y / rows);
  const tiles = sampled((x, y) => field(x % columns, y % rows, 2 - tileAt(x, y)), [2 * columns, 2 * rows, 1]);
  const csa = joined(
    'SV10',
    csaEntry('NumberOfImagesInMosaic', [3]),
    csaEntry('SliceNormalVector', [0.48, -0.36, -0.8]),
  );
  return dicomFile(
    slice(0, {
      ImageType: 'ORIGINAL\\PRIMARY\\M\\MOSAIC',
      SpacingBetweenSlices: 2.5,
      ImagePositionPatient: applyAffine(PLACEMENT, [-columns / 2, -rows / 2, 2]),
      Columns: 2 * columns,
      Rows: 2 * rows,
      SiemensCreator: 'SIEMENS CSA HEADER',
      SiemensImageHeader: csa,
      PixelData: bytesOf(tiles),
      ...changes,
    }),
  );
}

/** The known field's first five slices in a grid of three by two, the highest first, as United Imaging packs them. */
export function uihMosaic(changes = {}) {
  const [columns, rows] = SIZE;
  const tileAt = (x, y) => Math.floor(x / columns) + 3 * Math.floor(y / rows);
  const tiles = sampled((x, y) => field(x % columns, y % rows, 4 - tileAt(x, y)), [3 * columns, 2 * rows, 1]);
  return dicomFile(
    slice(0, {
      ImageType: 'ORIGINAL\\PRIMARY\\M\\VFRAME',
      Columns: 3 * columns,
      Rows: 2 * rows,
      UihTileCount: 5,
      UihTileSequence: [4, 3, 2, 1, 0].map((k) => ({ ImagePositionPatient: positionAt(k) })),
      PixelData: bytesOf(tiles),
      ...changes,
    }),
  );
}

export const maskOf = (segment) => (i, j, k) => Number((i + 2 * j + k) % 5 < segment);

export function packedBits(bits) {
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  bits.forEach((bit, at) => (bytes[at >> 3] |= bit << (at & 7)));
  return bytes;
}

/** A binary segmentation of `[segment, k]` frames. `encode` turns each frame's bits into a compressed fragment. */
export function segmentation(frames, { encode, transferSyntax, ...changes } = {}) {
  const masks = frames.map(([segment, k]) => sampled((i, j) => maskOf(segment)(i, j, k), [SIZE[0], SIZE[1], 1]));
  const elements = slice(0, {
    Modality: 'SEG',
    SeriesInstanceUID: '2.25.300',
    SeriesNumber: 300,
    SpacingBetweenSlices: 2.5,
    NumberOfFrames: frames.length,
    BitsAllocated: 1,
    BitsStored: 1,
    HighBit: 0,
    PixelRepresentation: 0,
    SegmentSequence: ['Liver', 'Tumör'].map((SegmentLabel, n) => ({ SegmentNumber: n + 1, SegmentLabel })),
    PerFrameFunctionalGroupsSequence: frames.map(([ReferencedSegmentNumber, k]) => ({
      PlanePositionSequence: [{ ImagePositionPatient: positionAt(k) }],
      SegmentIdentificationSequence: [{ ReferencedSegmentNumber }],
    })),
    PixelData: encode ? { fragments: masks.map(encode) } : packedBits(masks.flat()),
    ...changes,
  });
  return dicomFile(elements, { transferSyntax });
}
