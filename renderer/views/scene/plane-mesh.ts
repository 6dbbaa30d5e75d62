import { VertexBuffer } from '@babylonjs/core/Buffers/buffer';
import type { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial';
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture';
import { Color3 } from '@babylonjs/core/Maths/math.color';
import { Mesh } from '@babylonjs/core/Meshes/mesh';
import type { Scene } from '@babylonjs/core/scene';
import { SLICE_TRIANGLES } from '../slice/slice-plane';
import { createMaterial } from './materials';
import { PLANE_FRAGMENT, PLANE_VERTEX } from './shaders';

export interface PlanePicture {
  readonly image: ImageData;
  readonly cornersMm: Float32Array;
}

/** A picture at its place in the 3D view: a slice with a rim, or without one the cut faces of clipped solids. */
export class PlaneMesh {
  private readonly mesh: Mesh;
  private readonly material: ShaderMaterial;
  private shown?: { image: ImageData; texture: RawTexture };

  constructor(
    private readonly scene: Scene,
    rimColour?: string,
  ) {
    this.material = createMaterial(scene, 'slice', {
      vertex: PLANE_VERTEX,
      fragment: PLANE_FRAGMENT,
      attributes: ['position', 'uv'],
      uniforms: ['rim'],
      samplers: ['picture'],
      defines: rimColour ? ['SLICE'] : [],
    });
    if (rimColour) this.material.setColor3('rim', Color3.FromHexString(rimColour));
    // The cut faces lie on a slice, and must win over it.
    else this.material.zOffsetUnits = -8;
    this.mesh = new Mesh('slice', scene);
    Object.assign(this.mesh, {
      material: this.material,
      alwaysSelectAsActiveMesh: true,
    });
  }

  show(picture: PlanePicture | undefined): void {
    this.mesh.setEnabled(picture !== undefined);
    if (!picture || picture.image === this.shown?.image) return;
    const { image, cornersMm } = picture;
    this.shown?.texture.dispose();
    const pixels = new Uint8Array(image.data.buffer);
    const texture = RawTexture.CreateRGBATexture(pixels, image.width, image.height, this.scene, false);
    texture.wrapU = texture.wrapV = RawTexture.CLAMP_ADDRESSMODE;
    this.shown = { image, texture };
    this.material.setTexture('picture', texture);
    this.mesh.setVerticesData(VertexBuffer.PositionKind, cornersMm);
    this.mesh.setVerticesData(VertexBuffer.UVKind, [0, 0, 1, 0, 0, 1, 1, 1]);
    this.mesh.setIndices(SLICE_TRIANGLES);
  }
}
