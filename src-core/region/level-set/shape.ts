import { deflateSync, inflateSync } from 'node:zlib';
import { InputError } from '../../errors';
import { determinant } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import { voxelCount } from '../../volume/voxel-box';
import type { LevelSet } from './level-set';

/** A level set as JSON, so that a project holds what was brought into it and needs no other file. */
export interface Shape {
  readonly size: Vec3;
  readonly affine: readonly number[];
  /** Signed bytes, deflated and in Base64. */
  readonly levels: string;
  readonly territory?: string;
  readonly volumeMm3?: number;
}

const pack = (bytes: Int8Array) => deflateSync(bytes).toString('base64');

export function packShape({ size, affine, levels, territory, volumeMm3 }: LevelSet): Shape {
  return { size, affine: [...affine], levels: pack(levels), territory: territory && pack(territory), volumeMm3 };
}

export function unpackShape(shape: Shape): LevelSet {
  const [length, affine] = [voxelCount(shape), Float64Array.from(shape.affine)];
  const damaged = new InputError('bad-project', 'A shape stored in the project is damaged. Open another copy of it.');
  function unpack(text: string): Int8Array {
    let bytes;
    try {
      bytes = inflateSync(Buffer.from(text, 'base64'), { maxOutputLength: length });
    } catch {
      throw damaged;
    }
    if (bytes.length !== length || !determinant(affine)) throw damaged;
    return new Int8Array(bytes.buffer, bytes.byteOffset, length);
  }
  const territory = shape.territory === undefined ? undefined : unpack(shape.territory);
  return { size: shape.size, affine, levels: unpack(shape.levels), territory, volumeMm3: shape.volumeMm3 };
}
