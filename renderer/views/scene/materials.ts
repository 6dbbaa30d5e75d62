import { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial';
import type { Scene } from '@babylonjs/core/scene';

interface Program {
  readonly vertex: string;
  readonly fragment: string;
  readonly attributes: string[];
  readonly uniforms?: string[];
  readonly samplers?: string[];
  readonly defines?: string[];
  readonly translucent?: boolean;
}

/** What is translucent is drawn after all that is opaque, from back to front. */
export const BLENDING_ORDER = { volumeBehind: 0, figures: 1, volumeInFront: 2 };

/** Every material takes the camera's `eye`, `right` and `up`, and the `clip` plane, which the scene sets. */
export function createMaterial(scene: Scene, name: string, program: Program): ShaderMaterial {
  const { vertex, fragment, attributes, uniforms = [], samplers = [], defines = [], translucent = false } = program;
  const material = new ShaderMaterial(
    name,
    scene,
    { vertexSource: vertex, fragmentSource: fragment },
    {
      attributes,
      samplers,
      uniforms: ['viewProjection', 'eye', 'right', 'up', 'clip', ...uniforms],
      defines: defines.map((define) => `#define ${define}`),
      needAlphaBlending: translucent,
    },
  );
  material.backFaceCulling = false;
  return material;
}
