import type { Draws } from '../draws';

/** How a kind of scan shows each sort of tissue. Intensities are in units of a usual contrast between soft tissues. */
export interface Palette {
  readonly air: number;
  /** What lies between the organs, as fat does. */
  readonly filler: number;
  /** The many similar masses that pack a body, as muscles do. */
  packing(): number;
  organ(): number;
  vessel(): number;
  cortex(): number;
  marrow(): number;
  lesion(host: number): number;
  /** The deviation of the texture within a tissue of some intensity. */
  texture(intensity: number): number;
  readonly noise: number;
  /** The scanner's blur in voxels, and the depth of its shading. */
  readonly blur: number;
  readonly shading: number;
}

/** X-ray CT, in hundreds of Hounsfield units. */
export function attenuation(draws: Draws): Palette {
  const enhanced = draws.chance(0.55);
  const muscle = draws.uniform(0.35, 0.6);
  const blood = enhanced ? draws.logUniform(1.2, 4.5) : draws.uniform(0.3, 0.5);
  const cortex = draws.logUniform(3.5, 13);
  return {
    air: -10,
    filler: draws.uniform(-1.15, -0.6),
    packing: () => muscle + draws.normal(0.06),
    organ: () => (draws.chance(0.25) ? draws.uniform(-0.25, 0.25) : draws.uniform(0.2, enhanced ? 2 : 0.7)),
    vessel: () => blood * draws.uniform(0.7, 1.1),
    cortex: () => cortex * draws.uniform(0.8, 1.2),
    marrow: () => draws.logUniform(0.6, 4),
    lesion: (host) => (host < -0.4 ? draws.uniform(0.1, 0.6) : host + (draws.chance(0.7) ? -1 : 1) * draws.logUniform(0.12, 0.9)), // prettier-ignore
    texture: (intensity) => (intensity < -9.5 ? 0 : draws.logUniform(0.02, 0.16) * Math.max(Math.abs(intensity) / 1.5, 1)), // prettier-ignore
    noise: draws.logUniform(0.03, 0.3),
    blur: draws.uniform(0.4, 0.9),
    shading: 0,
  };
}

/** Magnetic resonance, where any tissue may have any brightness. */
export function resonance(draws: Draws): Palette {
  const any = () => draws.uniform(0.15, 3.2);
  const [packing, blood] = [draws.uniform(0.5, 2), draws.chance(0.6) ? draws.uniform(2, 4) : any()];
  const spread = draws.logUniform(0.05, 0.7);
  const mottle = draws.logUniform(0.04, 0.2);
  return {
    air: 0,
    filler: draws.chance(0.5) ? draws.uniform(2, 3.8) : any(),
    packing: () => Math.abs(packing + draws.normal(spread)),
    organ: () => (draws.chance(0.3) ? Math.abs(packing + draws.normal(0.35)) : any()),
    vessel: () => blood * draws.uniform(0.85, 1.1),
    cortex: () => (draws.chance(0.7) ? draws.uniform(0.1, 0.6) : any()),
    marrow: any,
    lesion: (host) => Math.abs(host + (draws.chance(0.65) ? 1 : -1) * draws.logUniform(0.2, 2)),
    texture: (intensity) => mottle * draws.logUniform(0.4, 2) * (0.3 + 0.6 * intensity),
    noise: draws.logUniform(0.02, 0.25),
    blur: draws.uniform(0.4, 1),
    shading: draws.uniform(0, 0.3),
  };
}

/** PET, fluorescence and angiograms, where what matters glows in the dark. */
export function emission(draws: Draws): Palette {
  const ground = draws.logUniform(0.05, 0.8);
  const glow = () => ground + draws.logUniform(0.8, 5);
  const mottle = draws.logUniform(0.06, 0.28);
  return {
    air: 0,
    filler: ground * draws.uniform(0.4, 1),
    packing: () => ground * draws.uniform(0.7, 1.4),
    organ: glow,
    vessel: glow,
    cortex: glow,
    marrow: () => ground * draws.uniform(0.5, 3),
    lesion: (host) => host * draws.uniform(1.3, 2) + glow(),
    texture: (intensity) => mottle * draws.uniform(0.6, 1.3) * intensity,
    noise: draws.logUniform(0.02, 0.3),
    blur: draws.logUniform(0.5, 1.7),
    shading: draws.uniform(0, 0.4),
  };
}
