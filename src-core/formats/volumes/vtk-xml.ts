// ImageData in VTK's XML format: https://docs.vtk.org/en/latest/vtk_file_formats/vtkxml_file_format.html
import { inflateSync } from 'node:zlib';
import { VOXEL_ARRAYS } from '../../volume/volume';
import { damaged, printable, quoted, unsupported } from '../faults';
import { decodeText, inMemory, readUpTo, type InputFile } from '../files/input-file';
import { numbersOf } from '../files/text-header';
import { childrenOf, xmlRoot, type XmlElement } from '../files/xml';
import { DEFLATE_RATIO, gibibytes, LIMITS, tooLarge } from '../limits';
import type { ScanEntry } from '../scan-source';
import { chunkReader, fileChunks, inflateFault } from '../voxels/byte-reader';
import { bytesOf, swapBytes, type SampleType } from '../voxels/samples';
import type { Decoder } from '../voxels/stored-voxels';
import { pointsOfExtent, vtkEntries, type VtkArray } from './vtk-image';

const SAMPLE_TYPES = [...Object.keys(VOXEL_ARRAYS), 'int64', 'uint64'] as SampleType[];
const PIECE_BYTES = 2 ** 20;

type Unpack = (packed: Buffer, length: number) => Uint8Array | Promise<Uint8Array>;

const UNPACKERS = new Map<string, Unpack>([
  ['vtkZLibDataCompressor', (packed, length) => inflateSync(packed, { maxOutputLength: length })],
  [
    'vtkLZ4DataCompressor',
    async (packed, length) => {
      const { default: LZ4 } = await import('numcodecs/lz4');
      return LZ4.fromConfig({ id: 'lz4' }).decode(Buffer.concat([bytesOf(Uint32Array.of(length)), packed]));
    },
  ],
]);

/** What follows the underscore in AppendedData is no XML, so the document is closed before it. */
function readDocument(file: InputFile): { root: XmlElement | undefined; appendedAt: number } {
  const headOf = (length: number) => {
    const bytes = readUpTo(file, 0, length);
    const tag = bytes.indexOf('<AppendedData');
    return { bytes, mark: tag < 0 ? -1 : bytes.indexOf('_', bytes.indexOf('>', tag)) };
  };
  const start = headOf(PIECE_BYTES);
  if (start.mark < 0 && file.size > LIMITS.textBytes) {
    throw tooLarge(
      file.path,
      `the limit for data within XML is ${gibibytes(LIMITS.textBytes)}`,
      'Save it with appended data',
    );
  }
  const { bytes, mark } = start.mark < 0 ? headOf(file.size) : start;
  const text = mark < 0 ? decodeText(bytes) : `${decodeText(bytes.subarray(0, mark))}</AppendedData></VTKFile>`;
  return { root: xmlRoot(text), appendedAt: mark + 1 };
}

/** A table of lengths and the data after it may each be encoded by themselves, with padding between. */
function* base64Chunks(file: InputFile, offset: number): Generator<Uint8Array> {
  let rest = '';
  for (const chunk of fileChunks(file, offset)) {
    const digits = rest + chunk.toString('latin1').replace(/\s+/g, '');
    const whole = digits.length - (digits.length % 4);
    rest = digits.slice(whole);
    for (const piece of digits.slice(0, whole).split(/=+/)) yield Buffer.from(piece, 'base64');
  }
}

/** Plain data follow their length. Compressed data follow their count of blocks, the usual and the last block's length, and each one's packed length. */
function decoderOf(path: string, { attributes }: XmlElement, isBase64: boolean): Decoder {
  const { compressor, header_type: wordType, byte_order: byteOrder } = attributes;
  const unpack = UNPACKERS.get(compressor);
  if (compressor && !unpack)
    throw unsupported(path, `is compressed by ${quoted(compressor)}`, 'Save it with ZLib or LZ4');
  const wordBytes = wordType === 'UInt64' ? 8 : 4;

  async function* chunks(file: InputFile, offset: number): AsyncGenerator<Uint8Array> {
    const reader = chunkReader(path, (isBase64 ? base64Chunks : fileChunks)(file, offset));
    let at = 0;
    async function take(length: number): Promise<Buffer> {
      if (length > Math.min(file.size, LIMITS.bufferBytes)) throw damaged(path, 'it states a block longer than itself');
      const bytes = Buffer.alloc(length);
      await reader.readInto(bytes, (at += length) - length);
      return bytes;
    }
    async function words(count: number): Promise<number[]> {
      const bytes = await take(count * wordBytes);
      if (byteOrder === 'BigEndian') swapBytes(bytes, wordBytes);
      return Array.from({ length: count }, (_, n) => bytes.readUIntLE(n * wordBytes, Math.min(wordBytes, 6)));
    }
    if (!unpack) {
      for (let [left] = await words(1); left > 0; left -= PIECE_BYTES) yield take(Math.min(left, PIECE_BYTES));
      return;
    }
    const [count, usual, last] = await words(3);
    for (const [n, packedLength] of (await words(count)).entries()) {
      const [packed, length] = [await take(packedLength), (n === count - 1 && last) || usual];
      try {
        const block = length <= DEFLATE_RATIO * packedLength ? await unpack(packed, length) : undefined;
        if (block?.length !== length) throw damaged(path, 'a block of it has another length than it states');
        yield block;
      } catch (error) {
        throw inflateFault(path, error);
      }
    }
  }
  return { ratio: unpack ? DEFLATE_RATIO : 1, chunks };
}

export function readVtkXml(file: InputFile): ScanEntry[] {
  const { path } = file;
  const { root, appendedAt } = readDocument(file);
  if (!root) throw damaged(path, 'its XML is malformed, or is cut short');
  const [image] = childrenOf(root, 'ImageData');
  const [piece, ...others] = childrenOf(image, 'Piece');
  if (!piece || others.length > 0) {
    const kind = piece ? 'an image in several pieces' : `a VTK ${quoted(root.attributes.type ?? '')}`;
    throw unsupported(path, `holds ${kind}`, 'Save it as image data in one piece');
  }
  const isAppendedAsText = childrenOf(root, 'AppendedData')[0]?.attributes.encoding === 'base64';

  function arrayOf({ attributes, text }: XmlElement, isOfCells: boolean): VtkArray[] {
    const sample = SAMPLE_TYPES.find((type) => type === attributes.type?.toLowerCase());
    if (!sample || !root) return [];
    const isAppended = attributes.format === 'appended';
    const data = isAppended
      ? { file, offset: appendedAt + Number(attributes.offset) }
      : { file: inMemory(file, Buffer.from(text, 'latin1')), offset: 0 };
    const encoding = attributes.format === 'ascii' ? 'text' : decoderOf(path, root, !isAppended || isAppendedAsText);
    const [name, components] = [printable(attributes.Name ?? ''), Number(attributes.NumberOfComponents ?? 1)];
    return [
      {
        name,
        components,
        isOfCells,
        sample,
        files: [data],
        encoding,
        bigEndian: root.attributes.byte_order === 'BigEndian',
      },
    ];
  }
  const arrays = ['PointData', 'CellData'].flatMap((kind) =>
    childrenOf(piece, kind).flatMap((data) => {
      const isActive = ({ attributes }: XmlElement) => Number(attributes.Name === data.attributes.Scalars);
      return childrenOf(data, 'DataArray')
        .sort((a, b) => isActive(b) - isActive(a))
        .flatMap((element) => arrayOf(element, kind === 'CellData'));
    }),
  );
  const [spacing, origin, direction] = ['Spacing', 'Origin', 'Direction'].map((name) =>
    numbersOf(image.attributes[name]),
  );
  const extent = numbersOf(piece.attributes.Extent ?? image.attributes.WholeExtent);
  return vtkEntries(path, { ...pointsOfExtent(extent), spacing, origin, direction }, arrays);
}
