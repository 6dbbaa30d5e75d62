import { VertexBuffer } from '@babylonjs/core/Buffers/buffer';
import { Constants } from '@babylonjs/core/Engines/constants';
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture';
import { RawTexture3D } from '@babylonjs/core/Materials/Textures/rawTexture3D';
import { Matrix, Vector2, Vector3 } from '@babylonjs/core/Maths/math.vector';
import { Mesh } from '@babylonjs/core/Meshes/mesh';
import type { Scene } from '@babylonjs/core/scene';
import { invertAffine } from '../../../src-core/volume/affine';
import type { Vec3 } from '../../../src-core/volume/vec3';
import type { Grid } from '../../../src-core/volume/volume';
import { FIELD_OF_VIEW } from './camera';
import { DepthPass } from './depth-pass';
import { BLENDING_ORDER, createMaterial } from './materials';
import { VOLUME_FRAGMENT, VOLUME_VERTEX } from './shaders';

export interface VolumePicture {
  /** The scan's own grid, whose box the reduced voxels fill. */
  readonly grid: Grid;
  readonly size: Vec3;
  readonly values: Uint8Array;
  /** From `transferTable`. */
  readonly transfer: Uint8Array;
}

/** A texture runs from 0 to 1 over the outer faces of the voxels. Babylon's matrices are stored by columns. */
function worldToTexture({ size, affine }: Grid): Matrix {
  const toVoxel = invertAffine(affine);
  const entry = (row: number, column: number) => (toVoxel[4 * row + column] + (column === 3 ? 0.5 : 0)) / size[row];
  return Matrix.FromArray([0, 1, 2, 3].flatMap((at) => [entry(0, at), entry(1, at), entry(2, at), at === 3 ? 1 : 0]));
}

const isOpaque = (mesh: Mesh) => !mesh.material?.needAlphaBlendingForMesh(mesh);

/** One triangle over the whole view, which is blended over whatever has been drawn. */
function createLayer(scene: Scene, layer: 'volumeBehind' | 'volumeInFront') {
  const material = createMaterial(scene, layer, {
    vertex: VOLUME_VERTEX,
    fragment: VOLUME_FRAGMENT,
    attributes: ['position'],
    uniforms: ['halfView', 'worldToTexture', 'cell', 'depthRange'],
    samplers: ['voxels', 'transfer', 'start', 'end'],
    defines: layer === 'volumeBehind' ? ['BEHIND'] : [],
    translucent: true,
  });
  material.depthFunction = Constants.ALWAYS;
  const mesh = new Mesh(layer, scene);
  Object.assign(mesh, { material, alwaysSelectAsActiveMesh: true, alphaIndex: BLENDING_ORDER[layer] });
  mesh.setVerticesData(VertexBuffer.PositionKind, [-1, -1, 0, 3, -1, 0, -1, 3, 0]);
  mesh.setIndices([0, 1, 2]);
  return { mesh, material, depthPass: new DepthPass(scene) };
}

/**
 * The volume rendering. Its rays stop at the nearest mesh. Where that one is translucent, a second layer under it
 * carries them on to the nearest opaque one.
 */
export class VolumeMesh {
  private readonly inFront;
  private readonly behind;
  private readonly transfer: RawTexture;
  private shown?: { values: Uint8Array; texture: RawTexture3D };

  constructor(private readonly scene: Scene) {
    this.inFront = createLayer(scene, 'volumeInFront');
    this.behind = createLayer(scene, 'volumeBehind');
    this.transfer = RawTexture.CreateRGBATexture(new Uint8Array(4 * 256), 256, 1, scene, false);
    this.transfer.wrapU = this.transfer.wrapV = Constants.TEXTURE_CLAMP_ADDRESSMODE;
  }

  /** Call it once the other meshes are in place. */
  show(picture: VolumePicture | undefined, aspect: number): void {
    this.inFront.mesh.setEnabled(picture !== undefined);
    this.behind.mesh.setEnabled(picture !== undefined && !this.obstacles().every(isOpaque));
    if (!picture) return;
    const { grid, size, values, transfer } = picture;
    if (values !== this.shown?.values) {
      this.shown?.texture.dispose();
      const texture = new RawTexture3D(values, ...size, Constants.TEXTUREFORMAT_R, this.scene, false);
      texture.wrapU = texture.wrapV = texture.wrapR = Constants.TEXTURE_CLAMP_ADDRESSMODE;
      this.shown = { values, texture };
    }
    this.transfer.update(transfer);
    const halfHeight = Math.tan(FIELD_OF_VIEW / 2);
    for (const { material } of [this.inFront, this.behind]) {
      material
        .setTexture('voxels', this.shown.texture)
        .setTexture('transfer', this.transfer)
        .setMatrix('worldToTexture', worldToTexture(grid))
        .setVector3('cell', new Vector3(1 / size[0], 1 / size[1], 1 / size[2]))
        .setVector2('halfView', new Vector2(aspect * halfHeight, halfHeight));
    }
  }

  /** Finds where the rays end, from the camera as it now stands. */
  findDepths(nearestMm: number, farthestMm: number): void {
    if (!this.inFront.mesh.isEnabled()) return;
    const depthRange = new Vector2(nearestMm, farthestMm);
    const nearest = this.inFront.depthPass.render(this.obstacles());
    this.inFront.material.setInternalTexture('end', nearest).setVector2('depthRange', depthRange);
    if (!this.behind.mesh.isEnabled()) return;
    const opaque = this.behind.depthPass.render(this.obstacles().filter(isOpaque));
    this.behind.material
      .setInternalTexture('start', nearest)
      .setInternalTexture('end', opaque)
      .setVector2('depthRange', depthRange);
  }

  private obstacles(): Mesh[] {
    const own = [this.inFront.mesh, this.behind.mesh];
    return (this.scene.meshes as Mesh[]).filter((mesh) => mesh.isEnabled() && !own.includes(mesh));
  }
}
