import { VertexBuffer } from '@babylonjs/core/Buffers/buffer';
import { Constants } from '@babylonjs/core/Engines/constants';
import type { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial';
import { RawTexture3D } from '@babylonjs/core/Materials/Textures/rawTexture3D';
import { Matrix, Vector2, Vector3 } from '@babylonjs/core/Maths/math.vector';
import { Mesh } from '@babylonjs/core/Meshes/mesh';
import type { Scene } from '@babylonjs/core/scene';
import { invertAffine } from '../../../src-core/volume/affine';
import type { Vec3 } from '../../../src-core/volume/vec3';
import type { Grid } from '../../../src-core/volume/volume';
import { FIELD_OF_VIEW } from './camera';
import { createMaterial } from './materials';
import { VOLUME_FRAGMENT, VOLUME_VERTEX } from './shaders';

export interface VolumePicture {
  /** The scan's own grid, whose box the reduced voxels fill. */
  readonly grid: Grid;
  readonly size: Vec3;
  readonly values: Uint8Array;
  /** Where the values run from 0 to 1. */
  readonly threshold: number;
}

/** A texture runs from 0 to 1 over the outer faces of the voxels. Babylon's matrices are stored by columns. */
function worldToTexture({ size, affine }: Grid): Matrix {
  const toVoxel = invertAffine(affine);
  const entry = (row: number, column: number) => (toVoxel[4 * row + column] + (column === 3 ? 0.5 : 0)) / size[row];
  return Matrix.FromArray([0, 1, 2, 3].flatMap((at) => [entry(0, at), entry(1, at), entry(2, at), at === 3 ? 1 : 0]));
}

/** The volume rendering: one triangle over the whole view, behind everything else. */
export class VolumeMesh {
  private readonly mesh: Mesh;
  private readonly material: ShaderMaterial;
  private shown?: { values: Uint8Array; texture: RawTexture3D };

  constructor(private readonly scene: Scene) {
    this.material = createMaterial(scene, 'volume', {
      vertex: VOLUME_VERTEX,
      fragment: VOLUME_FRAGMENT,
      attributes: ['position'],
      uniforms: ['halfView', 'worldToTexture', 'cell', 'threshold'],
      samplers: ['voxels'],
      translucent: true,
    });
    this.mesh = Object.assign(new Mesh('volume', scene), { material: this.material, alwaysSelectAsActiveMesh: true });
    this.mesh.setVerticesData(VertexBuffer.PositionKind, [-1, -1, 0, 3, -1, 0, -1, 3, 0]);
    this.mesh.setIndices([0, 1, 2]);
  }

  show(picture: VolumePicture | undefined, aspect: number): void {
    this.mesh.setEnabled(picture !== undefined);
    if (!picture) return;
    const { grid, size, values, threshold } = picture;
    if (values !== this.shown?.values) {
      this.shown?.texture.dispose();
      const texture = new RawTexture3D(values, ...size, Constants.TEXTUREFORMAT_R, this.scene, false);
      texture.wrapU = texture.wrapV = texture.wrapR = Constants.TEXTURE_CLAMP_ADDRESSMODE;
      this.shown = { values, texture };
    }
    const halfHeight = Math.tan(FIELD_OF_VIEW / 2);
    this.material
      .setTexture('voxels', this.shown.texture)
      .setMatrix('worldToTexture', worldToTexture(grid))
      .setVector3('cell', new Vector3(1 / size[0], 1 / size[1], 1 / size[2]))
      .setFloat('threshold', threshold)
      .setVector2('halfView', new Vector2(aspect * halfHeight, halfHeight));
  }
}
