import { ArcRotateCamera } from '@babylonjs/core/Cameras/arcRotateCamera';
import { Engine } from '@babylonjs/core/Engines/engine';
import type { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial';
import { Color4 } from '@babylonjs/core/Maths/math.color';
import { Vector3, Vector4 } from '@babylonjs/core/Maths/math.vector';
import { Scene } from '@babylonjs/core/scene';
import { PLANES, type Camera, type Plane } from '../../../src-core/host/protocol/project';
import { cross, distance } from '../../../src-core/volume/vec3';
import type { ViewSize } from '../drawing';
import { PLANE_COLOURS } from '../orientation';
import type { Extent } from '../scan-extent';
import { eyeOf, FIELD_OF_VIEW } from './camera';
import { FigureMeshes, type SolidFigure } from './figure-meshes';
import { PlaneMesh, type PlanePicture } from './plane-mesh';
import { VolumeMesh, type VolumePicture } from './volume-mesh';

/** The nearest depth that is drawn, as a share of the farthest, when the camera is inside the scan. */
const NEAREST_SHARE = 5e-4;

/** A plane (n, d) that keeps the points with n·p + d >= 0. */
export type ClipPlane = readonly [number, number, number, number];

export interface SceneContent {
  readonly size: ViewSize;
  readonly camera: Camera;
  readonly extent: Extent;
  readonly figures: readonly SolidFigure[];
  readonly planes: Partial<Record<Plane, PlanePicture>>;
  readonly volume?: VolumePicture;
  readonly clip?: ClipPlane;
  /** The faces that the clipping plane cuts. */
  readonly cap?: PlanePicture;
}

/** The Babylon scene of the 3D view. It has no loop: it draws when it is given something to draw. */
export class SceneRenderer {
  private readonly engine: Engine;
  private readonly scene: Scene;
  private readonly camera: ArcRotateCamera;
  private readonly figures: FigureMeshes;
  private readonly planes: PlaneMesh[];
  private readonly cap: PlaneMesh;
  private readonly volume: VolumeMesh;

  /** Throws where there is no WebGL 2. After a lost context, make another on a new canvas. */
  constructor(canvas: HTMLCanvasElement) {
    // The buffer is kept for screenshots.
    const options = { preserveDrawingBuffer: true, doNotHandleContextLost: true, stencil: false, audioEngine: false };
    this.engine = new Engine(canvas, true, options);
    if (this.engine.webGLVersion < 2) throw new Error('The 3D view needs WebGL 2.');
    this.scene = new Scene(this.engine);
    this.scene.detachControl();
    this.scene.useRightHandedSystem = true; // Babylon's left-handed default would mirror the scan.
    this.scene.clearColor = Color4.FromHexString('#0f1216ff');
    this.camera = new ArcRotateCamera('camera', 0, Math.PI / 2, 1, Vector3.Zero(), this.scene);
    this.camera.fov = FIELD_OF_VIEW;
    this.figures = new FigureMeshes(this.scene);
    this.planes = PLANES.map((plane) => new PlaneMesh(this.scene, PLANE_COLOURS[plane]));
    this.cap = new PlaneMesh(this.scene);
    this.volume = new VolumeMesh(this.scene);
  }

  /** False while a shader is still being compiled, and the picture therefore lacks something. */
  render({ size, camera, extent, figures, planes, volume, clip, cap }: SceneContent): boolean {
    this.engine.setSize(Math.round(size.width * size.ratio), Math.round(size.height * size.ratio));
    this.figures.show(figures, { clipped: clip !== undefined, pixelRatio: size.ratio });
    PLANES.forEach((plane, at) => this.planes[at].show(planes[plane]));
    this.cap.show(cap);
    this.volume.show(volume, size.width / size.height);

    const eye = eyeOf(camera);
    const awayMm = distance(eye, extent.centreMm);
    // The depths cover the scan, and what the camera looks at, which may lie outside it.
    this.camera.maxZ = Math.max(awayMm + 2 * extent.radiusMm, 2 * camera.distanceMm);
    const nearestMm = Math.min(awayMm - 2 * extent.radiusMm, camera.distanceMm / 4);
    this.camera.minZ = Math.max(nearestMm, NEAREST_SHARE * this.camera.maxZ);
    this.camera.upVector = new Vector3(...camera.up);
    this.camera.setTarget(new Vector3(...camera.targetMm));
    this.camera.position = new Vector3(...eye);
    this.camera.rebuildAnglesAndRadius();
    for (const material of this.scene.materials as ShaderMaterial[]) {
      material
        .setVector3('eye', new Vector3(...eye))
        .setVector3('up', new Vector3(...camera.up))
        .setVector3('right', new Vector3(...cross(camera.forward, camera.up)))
        .setVector4('clip', new Vector4(...(clip ?? [0, 0, 0, 1])));
    }

    if (!this.scene.meshes.every((mesh) => !mesh.isEnabled() || mesh.isReady(true))) return false;
    this.engine.beginFrame();
    this.volume.findDepths(this.camera.minZ, this.camera.maxZ);
    this.scene.render();
    this.engine.endFrame();
    return true;
  }

  dispose(): void {
    this.engine.dispose();
  }
}
