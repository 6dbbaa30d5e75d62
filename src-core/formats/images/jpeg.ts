import type { VoxelArray } from '../../volume/volume';
import { decodePicture } from '../codecs/decode-picture';
import { frameOf } from '../codecs/jpeg-markers';
import { unsupported } from '../faults';
import { readExactly, type InputFile } from '../files/input-file';
import { checkSize } from '../limits';
import { mixChannels } from '../voxels/samples';
import { singlePage, type PictureFile } from './page';

export function readJpeg(file: InputFile): PictureFile {
  const bytes = () => readExactly(file, 0, file.size);
  const frame = frameOf(file.path, bytes());
  const { columns, rows, channels, precision } = frame;
  if (channels !== 1 && channels !== 3)
    throw unsupported(file.path, `is a JPEG of ${channels} channels`, 'Save it as PNG');
  checkSize(file.path, [columns, rows, 1], 2 * channels);
  const read = async (target: VoxelArray) => {
    const { samples } = await decodePicture(file.path, bytes(), frame, false);
    mixChannels(samples, channels, channels > 1 ? 'luminance' : 0, target);
  };
  return singlePage('JPEG', { columns, rows, type: precision > 8 ? 'uint16' : 'uint8', isColour: channels > 1, read });
}
