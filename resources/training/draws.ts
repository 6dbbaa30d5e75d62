import { seededRandom, standardNormal } from '../../src-core/volume/random';
import { cross, normalize, type Vec3 } from '../../src-core/volume/vec3';

/** Seeded draws from the distributions that the generated scans use. */
export class Draws {
  readonly unit: () => number;

  constructor(seed: number) {
    this.unit = seededRandom(seed);
  }

  uniform(low: number, high: number): number {
    return low + (high - low) * this.unit();
  }

  logUniform(low: number, high: number): number {
    return low * (high / low) ** this.unit();
  }

  normal(deviation = 1): number {
    return deviation * standardNormal(this.unit);
  }

  /** From `low` to `high`, both included. */
  integer(low: number, high: number): number {
    return Math.floor(this.uniform(low, high + 1));
  }

  chance(probability: number): boolean {
    return this.unit() < probability;
  }

  sign(): number {
    return this.chance(0.5) ? 1 : -1;
  }

  oneOf<Item>(items: readonly Item[], weightOf: (item: Item) => number = () => 1): Item {
    let left = this.unit() * items.reduce((sum, item) => sum + weightOf(item), 0);
    return items.find((item) => (left -= weightOf(item)) < 0) ?? items[0];
  }

  direction(): Vec3 {
    return normalize([this.normal(), this.normal(), this.normal()]);
  }

  /** Three orthogonal unit vectors. */
  frame(first = this.direction()): [Vec3, Vec3, Vec3] {
    const second = normalize(cross(first, this.direction()));
    return [first, second, cross(first, second)];
  }
}
