// OME-NGFF 0.1 to 0.5: https://ngff.openmicroscopy.org/. A group lists the arrays that are one image at several scales.
import { basename, dirname, resolve } from 'node:path';
import { z } from 'zod';
import { damaged } from '../faults';
import { decodeText, readUpTo, type InputFile } from '../files/input-file';
import { LIMITS } from '../limits';
import { unitToMm } from '../placement';

const transforms = z
  .array(z.object({ scale: z.array(z.number()).optional(), translation: z.array(z.number()).optional() }))
  .default([]);
const axis = z.union([
  z.string().transform((name) => ({ name, unit: '' })),
  z.object({ name: z.string(), unit: z.string().nullish() }),
]);
const multiscales = z.array(
  z.object({
    axes: z.array(axis).prefault([...'tczyx']),
    datasets: z.array(z.object({ path: z.string(), coordinateTransformations: transforms })),
    coordinateTransformations: transforms,
  }),
);
const attributes = z.object({ multiscales: multiscales.optional(), 'image-label': z.unknown().optional() });
const group = attributes.extend({ attributes: attributes.extend({ ome: attributes.optional() }).optional() });

export interface OmeLevel {
  /** These three have one entry for each axis of the array. A length is NaN where it is not stated with a unit. */
  readonly names: string[];
  readonly stepsMm: number[];
  readonly originMm: number[];
  readonly isLabels: boolean;
}

function attributesIn(file: InputFile): z.infer<typeof attributes> {
  try {
    const parsed = group.parse(JSON.parse(decodeText(readUpTo(file, 0, LIMITS.textBytes))));
    return parsed.attributes?.ome ?? parsed.attributes ?? parsed;
  } catch {
    throw damaged(file.path, 'it is not the JSON of a Zarr group, or its "multiscales" are malformed');
  }
}

/** What the group one or two folders above an array says of it. */
export function omeLevelOf(metadata: InputFile): OmeLevel | undefined {
  const folder = dirname(metadata.path);
  const [own, parent] = [folder, dirname(folder)].map((path) => basename(resolve(path)));
  for (const [up, path] of [
    ['..', own],
    ['../..', `${parent}/${own}`],
  ]) {
    const file = metadata.resolve(`${up}/.zattrs`) ?? metadata.resolve(`${up}/zarr.json`);
    const stated = file && attributesIn(file);
    for (const { axes, datasets, coordinateTransformations } of stated?.multiscales ?? []) {
      const level = datasets.find((dataset) => dataset.path === path);
      if (!level) continue;
      const all = [...level.coordinateTransformations, ...coordinateTransformations];
      const mapped = (index: number) =>
        axes.map(({ unit }, n) => {
          const length = all.reduce(
            (at, { scale, translation }) => at * (scale?.[n] ?? 1) + (translation?.[n] ?? 0),
            index,
          );
          return length * ((all.length > 0 && unitToMm(unit ?? '')) || NaN);
        });
      const originMm = mapped(0);
      const stepsMm = mapped(1).map((mm, n) => mm - originMm[n]);
      return {
        names: axes.map(({ name }) => name),
        stepsMm,
        originMm,
        isLabels: stated?.['image-label'] !== undefined,
      };
    }
  }
  return undefined;
}
