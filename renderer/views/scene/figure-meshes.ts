import { VertexBuffer } from '@babylonjs/core/Buffers/buffer';
import { Constants } from '@babylonjs/core/Engines/constants';
import type { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial';
import { Mesh } from '@babylonjs/core/Meshes/mesh';
import type { Scene } from '@babylonjs/core/scene';
import { vertexNormals } from '../../../src-core/mesh/vertex-normals';
import { fromHex } from '../../figures/colours';
import type { Figure, Sketch } from '../../figures/figure';
import { BLENDING_ORDER, createMaterial } from './materials';
import { FIGURE_FRAGMENT, FIGURE_VERTEX } from './shaders';

export type SolidFigure = Exclude<Figure, Sketch>;

const FILL_MODES = {
  mesh: Constants.MATERIAL_TriangleFillMode,
  lines: Constants.MATERIAL_LineListDrawMode,
  points: Constants.MATERIAL_PointListDrawMode,
};

const opacityOf = (figure: SolidFigure) => (figure.kind === 'mesh' ? (figure.opacity ?? 1) : 1);

function tintsOf(figure: SolidFigure): Uint8Array {
  const count = figure.positionsMm.length / 3;
  const tints = new Uint8Array(4 * count);
  const [plain] = new Uint32Array(Uint8Array.of(...fromHex(figure.colour), 255 * opacityOf(figure)).buffer);
  new Uint32Array(tints.buffer).fill(plain);
  const { vertexColours } = figure;
  if (vertexColours) for (let at = 0; at < 3 * count; at++) tints[at + Math.floor(at / 3)] = vertexColours[at];
  return tints;
}

/** Keeps one Babylon mesh for each figure. Colours lie in the vertices, so that few materials serve them all. */
export class FigureMeshes {
  private readonly meshes = new Map<SolidFigure, Mesh>();
  private readonly materials = new Map<string, ShaderMaterial>();

  constructor(private readonly scene: Scene) {}

  show(figures: readonly SolidFigure[], { clipped, pixelRatio }: { clipped: boolean; pixelRatio: number }): void {
    for (const [figure, mesh] of this.meshes) {
      if (figures.includes(figure)) continue;
      mesh.dispose();
      this.meshes.delete(figure);
    }
    for (const figure of figures) {
      if (figure.positionsMm.length === 0) continue;
      const mesh = this.meshes.get(figure) ?? this.createMesh(figure);
      mesh.material = this.materialFor(figure, clipped, pixelRatio);
      this.meshes.set(figure, mesh);
    }
  }

  private createMesh(figure: SolidFigure): Mesh {
    const mesh = new Mesh(figure.kind, this.scene);
    Object.assign(mesh, { alwaysSelectAsActiveMesh: true, alphaIndex: BLENDING_ORDER.figures });
    mesh.setVerticesData(VertexBuffer.PositionKind, figure.positionsMm);
    const layout = { size: 4, type: VertexBuffer.UNSIGNED_BYTE, normalized: true };
    mesh.setVerticesBuffer(new VertexBuffer(this.scene.getEngine(), tintsOf(figure), 'tint', layout));
    if (figure.kind === 'mesh') {
      const normals =
        figure.normals ??
        new Float32Array(vertexNormals({ ...figure, positionsMm: new Float64Array(figure.positionsMm) }));
      mesh.setVerticesData(VertexBuffer.NormalKind, normals);
      mesh.setIndices(figure.triangles);
    } else mesh.isUnIndexed = true;
    return mesh;
  }

  private materialFor(figure: SolidFigure, clipped: boolean, pixelRatio: number): ShaderMaterial {
    const lit = figure.kind === 'mesh';
    const translucent = opacityOf(figure) < 1;
    const defines = [
      ...(clipped ? ['CLIPPED'] : []),
      ...(lit ? ['LIT'] : []),
      ...(lit && figure.zebra ? ['ZEBRA'] : []),
      ...(figure.kind === 'points' ? [`POINT_SIZE ${(figure.sizePx * pixelRatio).toFixed(1)}`] : []),
    ];
    const name = [figure.kind, translucent, ...defines].join();
    let material = this.materials.get(name);
    if (!material) {
      const attributes = ['position', 'tint', ...(lit ? ['normal'] : [])];
      const program = { vertex: FIGURE_VERTEX, fragment: FIGURE_FRAGMENT, attributes, defines, translucent };
      material = createMaterial(this.scene, name, program);
      material.fillMode = FILL_MODES[figure.kind];
      this.materials.set(name, material);
    }
    return material;
  }
}
