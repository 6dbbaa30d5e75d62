import { SIDE_SLOTS } from '../../surface/layout';
import type { BezierSurface } from '../../surface/types';
import { pointAt } from '../../volume/vec3';
import type { StepFile } from './step-file';
import { realText } from './text';

const FOUR = [0, 1, 2, 3];

/** Writes patches as faces. Each control point, vertex and edge is written once, and shared by all that use it. */
export class StepFaces {
  private readonly points: string[];
  private readonly vertices = new Map<number, string>();
  /** Edges that wait for their second face, by their first inner control point. */
  private readonly openEdges = new Map<number, string>();

  constructor(
    private readonly file: StepFile,
    private readonly surface: BezierSurface,
  ) {
    this.points = new Array<string>(surface.pointsMm.length / 3);
  }

  /** `reversed` exchanges u and v, which turns the face over. */
  add(patch: number, reversed = false): string {
    const { file } = this;
    const stored = this.surface.patches.subarray(16 * patch, 16 * patch + 16);
    const net = reversed ? stored.map((_, at) => stored[4 * (at % 4) + (at >> 2)]) : stored;
    const rows = FOUR.map((i) => `(${FOUR.map((j) => this.point(net[4 * i + j]))})`);
    const geometry = file.add(
      `B_SPLINE_SURFACE_WITH_KNOTS('',3,3,(${rows}),\n.UNSPECIFIED.,.F.,.F.,.F.,(4,4),(4,4),(0.,1.),(0.,1.),.UNSPECIFIED.)`,
    );
    const loop = file.add(
      `EDGE_LOOP('',(${FOUR.map((side) => this.orientedEdge(FOUR.map((k) => net[SIDE_SLOTS[4 * side + k]])))}))`,
    );
    return file.add(`ADVANCED_FACE('',(${file.add(`FACE_OUTER_BOUND('',${loop},.T.)`)}),${geometry},.T.)`);
  }

  private point(index: number): string {
    return (this.points[index] ??= this.file.add(
      `CARTESIAN_POINT('',(${pointAt(this.surface.pointsMm, index).map(realText)}))`,
    ));
  }

  private vertex(index: number): string {
    const vertex = this.vertices.get(index) ?? this.file.add(`VERTEX_POINT('',${this.point(index)})`);
    this.vertices.set(index, vertex);
    return vertex;
  }

  private orientedEdge(side: number[]): string {
    const { file } = this;
    const shared = this.openEdges.get(side[2]);
    if (shared) {
      this.openEdges.delete(side[2]);
      return file.add(`ORIENTED_EDGE('',*,*,${shared},.F.)`);
    }
    const points = side.map((index) => this.point(index));
    const curve = file.add(
      `B_SPLINE_CURVE_WITH_KNOTS('',3,(${points}),.UNSPECIFIED.,.F.,.F.,(4,4),(0.,1.),.UNSPECIFIED.)`,
    );
    const edge = file.add(`EDGE_CURVE('',${this.vertex(side[0])},${this.vertex(side[3])},${curve},.T.)`);
    this.openEdges.set(side[1], edge);
    return file.add(`ORIENTED_EDGE('',*,*,${edge},.T.)`);
  }
}
