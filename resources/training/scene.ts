import { perAxis } from '../../src-core/region/cell-grid';
import { add, scale, type Vec3 } from '../../src-core/volume/vec3';
import type { Draws } from './draws';
import { paint, SCENE_SIDE, type Layer, type Painting } from './label-canvas';
import { noiseAt, noiseOf } from './noise-tiles';
import { attenuation, emission, resonance, type Palette } from './palettes';
import { lump, machined, plates, trunk, tube, type Part } from './shapes';
import { someVoronoi } from './voronoi';

export interface Tissue {
  readonly intensity: number;
  readonly texture: number;
}

/** Something that a user might mean, and how likely that is. */
export interface Structure {
  readonly labels: number[];
  readonly weight: number;
}

/** The share of the organs with no core that have a thin capsule. */
const ENCAPSULATED = 0.2;
const MIDDLE: Vec3 = [SCENE_SIDE / 2, SCENE_SIDE / 2, SCENE_SIDE / 2];

/** A random arrangement of tissues, painted back to front, in the manner of SynthSeg (Billot et al. 2023). */
export class Scene {
  readonly labels = new Uint8Array(SCENE_SIDE ** 3);
  readonly tissues: Tissue[] = [];
  readonly structures: Structure[] = [];
  readonly palette: Palette;
  /** Whether the scene is bent out of shape before it is scanned, as living things are. */
  readonly organic: boolean;
  private readonly filler: number;

  constructor(private readonly draws: Draws) {
    const kind = draws.unit();
    const glows = kind < 0.14;
    this.organic = kind < 0.92;
    this.palette = glows ? emission(draws) : kind < 0.56 ? attenuation(draws) : resonance(draws);
    this.filler = this.tissue(this.organic ? this.palette.filler : draws.chance(0.8) ? 0 : 3);
    if (!this.organic) {
      this.addParts();
      return;
    }
    if (draws.chance(0.15)) this.addFolds();
    else if (draws.chance(glows ? 0.4 : 0.9)) this.addCompartments();
    this.addPacking(draws.integer(0, glows ? 5 : 12));
    const makers = [
      ...this.times(glows ? 0 : 2, glows ? 3 : 7, () => this.addOrgan()),
      ...this.times(0, 3, () => this.addVessel()),
      ...this.times(-1, glows ? 1 : 3, () => this.addBone()),
      ...this.times(-1, 2, () => this.addChamber()),
      ...this.times(0, 3, () => this.addTumour()),
      ...this.times(glows ? 0 : -5, 1, () => this.addCells()),
    ];
    if (!glows && draws.chance(0.25)) this.addLung();
    const shuffled = makers.map((make) => ({ make, order: draws.unit() })).sort((a, b) => a.order - b.order);
    for (const { make } of shuffled) if (this.tissues.length < 215) make();
    if (draws.chance(0.45)) this.addSkin();
  }

  private times(low: number, high: number, make: () => void): (() => void)[] {
    return Array.from({ length: Math.max(this.draws.integer(low, high), 0) }, () => make);
  }

  private tissue(intensity: number, mottling = 1): number {
    return this.tissues.push({ intensity, texture: mottling * this.palette.texture(intensity) }) - 1;
  }

  private place(spread = 38): Vec3 {
    return perAxis((axis) => MIDDLE[axis] + this.draws.uniform(-spread, spread));
  }

  private near(centre: Vec3, reach: number): Vec3 {
    return add(centre, scale(this.draws.direction(), reach));
  }

  private paint(parts: readonly Part[], painting: Painting): void {
    paint(this.labels, parts, painting, this.draws);
  }

  private solid(label: number): Layer[] {
    return [{ label, depth: 0 }];
  }

  /** Most things are parted from their neighbours by a thin gap, which closes in places. */
  private gap(likelihood: number, beyond = 0): Layer[] {
    if (!this.draws.chance(likelihood)) return [];
    const depth = this.draws.logUniform(0.3, 3);
    return [
      { label: this.filler, depth: beyond + depth, variation: Math.min(depth, 1.5) * this.draws.uniform(0.4, 1.2) },
    ];
  }

  private bumps(radius: number, most: number): [number, number] {
    const scale = radius * this.draws.logUniform(0.12, 0.5);
    return [Math.min(this.draws.uniform(0, most) * Math.min(scale, 8), 2.5), scale];
  }

  private offer(weight: number, ...labels: number[]): Structure {
    this.structures.push({ labels, weight });
    return { labels, weight };
  }

  /** Fills the scene with masses that press on each other, parted by sheets of filler that come and go. */
  private addCompartments(): void {
    const { draws, palette } = this;
    const { sites, depths } = someVoronoi(draws);
    const [empty, odd] = [draws.uniform(0, 0.35), draws.uniform(0, 0.4)];
    const masses = Array.from({ length: 40 }, () =>
      draws.chance(empty) ? this.filler : this.tissue(draws.chance(odd) ? palette.organ() : palette.packing()),
    );
    for (const label of masses) if (label !== this.filler) this.offer(0.01, label);
    const [gap, variation, wall] = [
      draws.uniform(-0.3, 1),
      draws.uniform(0.2, 0.9),
      noiseOf(draws.uniform(2, 8), draws),
    ];
    this.fill((at, x, y, z) =>
      depths[at] > gap + variation * noiseAt(wall, x, y, z) ? masses[sites[at] % masses.length] : this.filler,
    );
  }

  /** Fills the scene with a folded sheet between two tissues, as in a brain or a gut. */
  private addFolds(): void {
    const { draws, palette } = this;
    const [inner, sheet] = [this.tissue(palette.organ()), this.tissue(palette.packing())];
    const [folds, from, width] = [
      noiseOf(draws.uniform(2.5, 8), draws),
      draws.uniform(-0.5, 0.8),
      draws.uniform(0.4, 1.3),
    ];
    this.fill((_, x, y, z) => {
      const height = noiseAt(folds, x, y, z);
      return height < from ? inner : height < from + width ? sheet : this.filler;
    });
  }

  private fill(labelAt: (at: number, x: number, y: number, z: number) => number): void {
    for (let z = 0, at = 0; z < SCENE_SIDE; z++) {
      for (let y = 0; y < SCENE_SIDE; y++) {
        for (let x = 0; x < SCENE_SIDE; x++, at++) this.labels[at] = labelAt(at, x, y, z);
      }
    }
  }

  private addPacking(count: number): void {
    const { draws } = this;
    for (let mass = 0; mass < count; mass++) {
      const label = this.tissue(this.palette.packing());
      const radius = draws.logUniform(6, 26);
      const parts = draws.chance(0.3)
        ? trunk(draws, this.place(56), radius / 2, 35, 0)
        : lump(draws, this.place(56), radius);
      this.paint(parts, { layers: [...this.solid(label), ...this.gap(0.75)] });
      this.offer(0.04, label);
    }
    // Specks and strands, too small to be meant.
    const speck = this.tissue(draws.chance(0.5) ? this.palette.packing() : this.palette.vessel());
    for (let strand = draws.integer(0, 70); strand > 0; strand--) {
      const parts = tube(draws, this.place(56), draws.direction(), draws.logUniform(0.7, 2.5), draws.logUniform(4, 50));
      this.paint(parts, { layers: this.solid(draws.chance(0.3) ? this.filler : speck) });
    }
  }

  private addOrgan(): void {
    const { draws, palette } = this;
    const [centre, radius, intensity] = [this.place(), draws.logUniform(7, 36), palette.organ()];
    const label = this.tissue(intensity, draws.logUniform(0.7, 1.8));
    const { labels } = this.offer(1, label);
    const layers = this.solid(label);
    if (draws.chance(0.2)) {
      const core = this.tissue(palette.lesion(intensity), 2);
      layers.unshift({
        label: core,
        depth: -radius * draws.uniform(0.12, 0.35),
        variation: radius * draws.uniform(0, 0.12),
      });
      labels.push(core);
    } else if (draws.chance(ENCAPSULATED))
      layers.push({ label: this.tissue(palette.marrow()), depth: 1.2, variation: 0.6 });
    const parts = draws.chance(0.15)
      ? plates(draws, centre, 1.3 * radius)
      : lump(draws, centre, radius, Math.sqrt(draws.unit()));
    this.paint(parts, { layers: [...layers, ...this.gap(0.7)], bumps: this.bumps(radius, 0.2) });
    if (draws.chance(0.2)) {
      // An inner zone, which leaves a crescent of the rest.
      const zone = this.tissue(palette.lesion(intensity), 2);
      const inner = lump(draws, this.near(centre, 0.4 * radius), radius * draws.uniform(0.6, 0.9), 0.3);
      this.paint(inner, { layers: this.solid(zone), onto: labels });
      this.offer(0.5, ...labels);
      this.offer(0.7, zone);
      labels.push(zone);
    }
    if (radius > 14 && draws.chance(0.5)) {
      const vessel = this.tissue(draws.chance(0.7) ? palette.vessel() : palette.lesion(intensity));
      const tree = tube(draws, this.near(centre, 0.7 * radius), draws.direction(), Math.max(radius * draws.uniform(0.05, 0.12), 1), 0.45 * radius, 4); // prettier-ignore
      this.paint(tree, { layers: this.solid(vessel), onto: labels });
      this.offer(0.3, vessel);
      labels.push(vessel);
    }
    for (let count = radius > 14 ? draws.integer(-2, 2) : 0; count > 0; count--) {
      const place = this.near(centre, radius * draws.uniform(0.2, 0.8));
      labels.push(...this.addTumour(place, radius * draws.uniform(0.15, 0.45), intensity, labels));
    }
  }

  private addTumour(
    centre = this.place(),
    radius = this.draws.logUniform(5, 28),
    host?: number,
    onto?: number[],
  ): number[] {
    const { draws, palette } = this;
    const intensity = palette.lesion(host ?? palette.packing());
    const label = this.tissue(intensity, draws.uniform(1, 2));
    const { labels } = this.offer(onto ? 0.7 : 1.2, label);
    const layers = this.solid(label);
    if (draws.chance(0.35)) {
      const core = this.tissue(intensity + draws.sign() * Math.abs(intensity - palette.lesion(intensity)) * 0.6, 2);
      layers.unshift({
        label: core,
        depth: -radius * draws.uniform(0.15, 0.5),
        variation: radius * draws.uniform(0, 0.25),
      });
      labels.push(core);
    }
    const gap = onto || host !== undefined ? [] : this.gap(0.45);
    const parts = lump(draws, centre, radius, draws.uniform(0, 0.7));
    this.paint(parts, { layers: [...layers, ...gap], bumps: this.bumps(radius, 0.45), onto });
    return labels;
  }

  private addVessel(): void {
    const { draws, palette } = this;
    const [centre, radius, intensity] = [this.place(), draws.logUniform(1.4, 9), palette.vessel()];
    const label = this.tissue(intensity, 0.7);
    this.offer(0.8, label);
    const parts = draws.chance(0.55)
      ? trunk(draws, centre, radius, draws.uniform(25, 70), draws.integer(-1, 5))
      : tube(draws, centre, draws.direction(), Math.min(radius, 5), draws.uniform(12, 28), draws.integer(2, 4));
    const wall =
      radius > 4 && draws.chance(0.3) ? [{ label: this.tissue(palette.packing()), depth: 1.5, variation: 1 }] : [];
    this.paint(parts, {
      layers: [...this.solid(label), ...wall, ...this.gap(0.5)],
      bumps: this.bumps(2 * radius, 0.15),
    });
    if (radius < 5 && draws.chance(0.35)) {
      // A sac on the vessel, which only its shape tells apart.
      const [sac, size] = [this.tissue(intensity * draws.uniform(0.85, 1.05)), radius * draws.uniform(1.4, 3.5)];
      this.paint(lump(draws, this.near(centre, size), size, 0.25), { layers: this.solid(sac) });
      this.offer(1, sac);
    }
  }

  private addBone(): void {
    const { draws, palette } = this;
    const [centre, radius, intensity] = [this.place(), draws.logUniform(14, 48), palette.cortex()];
    const [cortex, marrow] = [this.tissue(intensity), this.tissue(palette.marrow(), 2)];
    this.offer(0.9, cortex, marrow);
    const thickness = draws.logUniform(0.8, 3.5);
    const layers = [{ label: marrow, depth: -thickness, variation: 0.4 * thickness }, ...this.solid(cortex)];
    const parts = draws.chance(0.75)
      ? plates(draws, centre, radius)
      : trunk(draws, centre, radius / 5, radius, draws.integer(0, 6));
    if (draws.chance(0.3)) {
      const joint = [
        { ...layers[0], label: this.tissue(this.tissues[marrow].intensity, 2) },
        ...this.solid(this.tissue(intensity)),
      ];
      this.paint(lump(draws, this.near(centre, 0.6 * radius), 0.4 * radius), { layers: joint });
    }
    const periosteum = { label: this.tissue(palette.packing()), depth: draws.uniform(0.7, 2.5) };
    this.paint(parts, { layers: [...layers, periosteum], bumps: this.bumps(radius / 2, 0.2) });
  }

  /** A cavity in a wall, sometimes with a second one wrapped against it, as in a heart. */
  private addChamber(): void {
    const { draws, palette } = this;
    const [centre, radius] = [this.place(), draws.logUniform(7, 24)];
    const content = draws.chance(0.6) ? palette.vessel() : draws.chance(0.3) ? palette.air : palette.organ();
    const [cavity, wall] = [this.tissue(content), this.tissue(palette.packing())];
    if (draws.chance(0.5)) {
      const beside = this.tissue(content * draws.uniform(0.9, 1.1));
      const layers = [...this.solid(beside), { label: this.tissue(palette.packing()), depth: 1.3, variation: 0.5 }];
      this.paint(lump(draws, this.near(centre, 1.1 * radius), 1.15 * radius, 0.5), {
        layers: [...layers, ...this.gap(0.6, 1)],
      });
      this.offer(0.8, beside);
    }
    const depth = Math.max(radius * draws.logUniform(0.08, 0.5), 1);
    const layers = [...this.solid(cavity), { label: wall, depth, variation: 0.15 * depth }, ...this.gap(0.6, depth)];
    this.paint(lump(draws, centre, radius, draws.uniform(0, 0.5)), { layers, bumps: this.bumps(radius, 0.15) });
    const { labels } = this.offer(0.9, cavity);
    if (depth > 2) this.offer(0.7, wall);
    if (draws.chance(0.4)) {
      const strands = this.tissue(this.tissues[wall].intensity);
      const parts = [0, 1, 2].flatMap(() =>
        tube(draws, this.near(centre, 0.7 * radius), draws.direction(), 0.12 * radius, radius / 2),
      );
      this.paint(parts, { layers: this.solid(strands), onto: labels });
      labels.push(strands);
    }
  }

  private addCells(): void {
    const { draws } = this;
    const [centre, radius, intensity] = [this.place(20), draws.logUniform(4, 12), this.palette.organ()];
    const placed: Vec3[] = [];
    for (let tried = 0; tried < 40 && placed.length < 18; tried++) {
      const place = this.near(centre, radius * draws.uniform(0, 4.5));
      if (placed.some((other) => Math.hypot(...perAxis((axis) => other[axis] - place[axis])) < 1.8 * radius)) continue;
      placed.push(place);
      const label = this.tissue(intensity * draws.uniform(0.8, 1.2), 1.3);
      this.paint(lump(draws, place, radius * draws.uniform(0.8, 1.1), 0.15), {
        layers: [...this.solid(label), ...this.gap(0.4)],
      });
      this.offer(0.15, label);
    }
  }

  /** A large airy organ with vessels in it, and masses that may lie against its wall. */
  private addLung(): void {
    const { draws, palette } = this;
    const [centre, radius] = [this.place(30), draws.uniform(24, 55)];
    const intensity = palette.air + (palette.packing() - palette.air) * draws.uniform(0.08, 0.3);
    const [lung, vessels, wall] = [intensity, palette.packing(), palette.packing()].map((each) => this.tissue(each));
    const layers = [...this.solid(lung), { label: wall, depth: draws.uniform(2, 8), variation: 1 }];
    this.paint(lump(draws, centre, radius, 0.6), { layers });
    for (let tree = 0; tree < 3; tree++) {
      const parts = tube(draws, this.near(centre, radius / 2), draws.direction(), draws.uniform(1, 2.5), 14, 3);
      this.paint(parts, { layers: this.solid(vessels), onto: [lung] });
    }
    this.offer(1.5, lung, vessels);
    for (let count = draws.integer(1, 3); count > 0; count--) {
      const place = this.near(centre, radius * draws.uniform(0.4, 0.95));
      this.addTumour(place, draws.logUniform(4, 18), -1, draws.chance(0.7) ? [lung, vessels] : undefined);
    }
  }

  /** Air beyond a skin that encloses the scene or runs through one side of it. */
  private addSkin(): void {
    const { draws } = this;
    const radius = draws.logUniform(42, 110);
    const centre = this.near(MIDDLE, Math.max(radius - draws.uniform(35, 55), 0));
    const whole: Part = { kind: 'capsule', from: MIDDLE, to: add(MIDDLE, [1, 0, 0]), radius: 2 * SCENE_SIDE };
    const body: Part = {
      kind: 'ellipsoid',
      centre,
      axes: draws.frame(),
      radii: scale([1.6, 1.1, 0.9], radius),
      bend: [0, 0],
      cut: true,
    };
    const layers = [
      ...this.solid(this.tissue(this.palette.air, 0)),
      { label: this.tissue(this.palette.packing()), depth: 1 },
      { label: this.filler, depth: draws.uniform(2, 7), variation: 1 },
    ];
    this.paint([whole, body], { layers });
  }

  /** Manufactured parts, foams and fibres in one surrounding material. */
  private addParts(): void {
    const { draws } = this;
    const ground = this.tissues[this.filler].intensity;
    for (let count = draws.integer(1, 3); count > 0; count--) {
      const intensity = ground + (ground ? -1 : 1) * draws.uniform(1, 3);
      const label = this.tissue(intensity, 0.3);
      const { labels } = this.offer(1, label);
      const [centre, radius, kind] = [this.place(18), draws.uniform(18, 50), draws.unit()];
      const layers = this.solid(label);
      if (kind < 0.35) this.paint(machined(draws, centre, radius), { layers });
      else if (kind < 0.65) {
        const pores = [draws.logUniform(1.2, 5), draws.uniform(-0.6, 1.5)] as const;
        this.paint(lump(draws, centre, 1.6 * radius, 0.1), { layers, pores });
      } else if (kind < 0.8)
        this.paint(tube(draws, centre, draws.direction(), draws.uniform(1.5, 7), 30, draws.integer(2, 5)), { layers });
      else {
        const hollow = draws.chance(0.5) ? [{ label: this.tissue(ground, 0.3), depth: -draws.uniform(2, 7) }] : [];
        this.paint(lump(draws, centre, 0.8 * radius), { layers: [...hollow, ...layers] });
        for (const cavity of hollow) this.offer(0.6, cavity.label);
      }
      if (draws.chance(0.3)) {
        const insert = this.tissue(intensity + (intensity - ground) * draws.uniform(0.3, 1), 0.3);
        this.paint(machined(draws, this.near(centre, radius / 2), radius / 3), {
          layers: this.solid(insert),
          onto: labels,
        });
        labels.push(insert);
      }
    }
  }
}
