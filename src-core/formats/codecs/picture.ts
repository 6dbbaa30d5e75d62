import { damaged } from '../faults';

/** What the file around a compressed picture says that it holds. */
export interface PictureShape {
  readonly columns: number;
  readonly rows: number;
  readonly channels: number;
}

export interface Picture {
  /** Row by row, with the channels of a pixel side by side. Signed values are in two's complement. */
  readonly samples: Uint8Array | Uint16Array | Uint32Array;
  readonly precision: number;
  readonly isSigned?: boolean;
  /** The codec has turned YCbCr into RGB. */
  readonly isRgb?: boolean;
}

/** Comes before any decoding, since a codec allocates whatever the stream claims. */
export function checkShape(path: string, found: PictureShape, stated: PictureShape): void {
  const text = ({ columns, rows, channels }: PictureShape) => `${columns} x ${rows} x ${channels}`;
  if (text(found) !== text(stated)) {
    throw damaged(path, `its compressed picture has ${text(found)} values where its header states ${text(stated)}`);
  }
}

export function interleaved<T extends Picture['samples']>(planes: T, channels: number): T {
  const samples = planes.slice() as T;
  const pixels = planes.length / channels;
  for (let at = 0; at < planes.length; at++) samples[at] = planes[(at % channels) * pixels + Math.floor(at / channels)];
  return samples;
}
