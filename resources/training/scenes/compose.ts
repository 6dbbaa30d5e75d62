import type { Draws } from '../draws';
import { addCompartments, addFolds, addPacking, addSkin } from './backgrounds';
import { addBone, addSpine } from './bones';
import { graftedScene } from './graft';
import { addParts } from './manufactured';
import { attenuation, emission, resonance } from './palettes';
import { Scene } from './scene';
import { addCells, addChamber, addLung, addOrgan, addPair, addTumour } from './soft-tissue';
import type { Specimen } from './specimen';
import { addPlexuses, addVessel } from './vessels';

/** Something to paint, and the least and greatest number of them. A negative number is none. */
type Ingredient = readonly [add: (scene: Scene) => unknown, least: number, most: number];

/** In a random order, in which the earlier ingredients tend to come first, and so to be painted over. */
function addAll(scene: Scene, ingredients: readonly Ingredient[]): void {
  const { draws } = scene;
  const turns = ingredients.flatMap(([add, least, most], rank) =>
    Array.from({ length: Math.max(draws.integer(least, most), 0) }, () => ({ add, turn: rank + draws.uniform(0, 4) })),
  );
  for (const { add } of turns.sort((a, b) => a.turn - b.turn)) add(scene);
}

function body(draws: Draws): Scene {
  const isWhole = draws.chance(0.33);
  const isCt = draws.chance(0.55);
  const scene = new Scene(
    draws,
    (isCt ? attenuation : resonance)(draws),
    true,
    isWhole ? draws.uniform(0.35, 0.75) : 1,
  );
  const isFolded = draws.chance(isCt ? 0.06 : 0.3);
  if (isFolded) addFolds(scene);
  else if (draws.chance(0.92)) addCompartments(scene);
  addPacking(scene, draws.integer(0, isFolded ? 3 : 12));
  if (draws.chance(isCt ? 0.3 : 0.12)) addLung(scene);
  addAll(scene, [
    [addOrgan, 2, isWhole ? 10 : 6],
    [addCells, -8, 1],
    [addChamber, -1, 2],
    [addTumour, 0, 3],
    [addPair, isFolded ? 1 : -3, 1],
    [addVessel, 0, 3],
    [addSpine, isCt ? -1 : -4, 1],
    [addBone, isCt ? 0 : -2, 2],
  ]);
  if (isWhole || draws.chance(0.35)) addSkin(scene);
  return scene;
}

function angiogram(draws: Draws): Scene {
  const palette = draws.oneOf([emission, emission, resonance, attenuation])(draws);
  const scene = new Scene(draws, { ...palette, blur: draws.uniform(0.45, 1.1) });
  if (draws.chance(0.5)) addCompartments(scene);
  addPacking(scene, draws.integer(0, 4));
  addAll(scene, [
    [addOrgan, -2, 2],
    [addPlexuses, 1, 1],
    [addBone, -4, 1],
  ]);
  return scene;
}

function glow(draws: Draws): Scene {
  const scene = new Scene(draws, emission(draws));
  if (draws.chance(0.4)) addCompartments(scene);
  addPacking(scene, draws.integer(0, 5));
  addAll(scene, [
    [addOrgan, -1, 1],
    [addTumour, 0, 2],
    [addCells, -1, 2],
    [addVessel, -1, 2],
  ]);
  if (draws.chance(0.3)) addSkin(scene);
  return scene;
}

function workpiece(draws: Draws): Scene {
  const scene = new Scene(draws, { ...resonance(draws), filler: draws.chance(0.8) ? 0 : 3 }, false);
  addParts(scene);
  return scene;
}

const KINDS = [
  { compose: body, share: 0.62 },
  { compose: angiogram, share: 0.16 },
  { compose: glow, share: 0.12 },
  { compose: workpiece, share: 0.1 },
];

/** The share of the scenes that start from a real scan, where there are any. */
const GRAFTED = 0.33;

export function composeScene(draws: Draws, specimens: readonly Specimen[]): Scene {
  if (!specimens.length || !draws.chance(GRAFTED)) return draws.oneOf(KINDS, ({ share }) => share).compose(draws);
  return graftedScene(
    draws.oneOf(specimens, ({ members }) => Math.sqrt(members.length)),
    draws,
  );
}
