import { Constants } from '@babylonjs/core/Engines/constants';
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture';
import type { Mesh } from '@babylonjs/core/Meshes/mesh';
import type { Scene } from '@babylonjs/core/scene';

/** Draws meshes off the screen for their depth, so that the volume rendering knows where its rays meet them. */
export class DepthPass {
  private target?: RenderTargetTexture;

  constructor(private readonly scene: Scene) {}

  /** The depth buffer of the nearest of the meshes, translucent or not. */
  render(meshes: readonly Mesh[]) {
    const engine = this.scene.getEngine();
    const size = { width: engine.getRenderWidth(true), height: engine.getRenderHeight(true) };
    if (this.target?.getRenderWidth() !== size.width || this.target.getRenderHeight() !== size.height) {
      this.target?.dispose();
      this.target = new RenderTargetTexture('depth', size, this.scene, { generateDepthBuffer: false });
      this.target.createDepthStencilTexture(0, false, false, 1, Constants.TEXTUREFORMAT_DEPTH24);
    }
    this.target.renderList = [...meshes];
    const materials = meshes.flatMap(({ material }) => material ?? []);
    for (const material of materials) material.forceDepthWrite = true;
    this.target.render();
    for (const material of materials) material.forceDepthWrite = false;
    return this.target.depthStencilTexture!;
  }
}
