import type { ForceKind } from '../../src-core/balloon/types';
import { FORCE_KINDS, type Arrows } from '../../src-core/host/protocol/evolution';
import { add, cross, dot, length, normalize, pointAt, scale, subtract, type Vec3 } from '../../src-core/volume/vec3';
import { fromHex, type Legend } from './colours';
import type { LinesFigure } from './figure';

const LOOKS: Record<ForceKind, { readonly colour: string; readonly text: string }> = {
  pressure: { colour: '#38b6ff', text: 'pressure' },
  boundary: { colour: '#5fe87f', text: 'pull of the boundary' },
  stiffness: { colour: '#ff6bf0', text: 'stiffness' },
  slide: { colour: '#ffffff', text: 'slide' },
};
const HEAD_SHARE = 0.3;
/** The fit's forces are fractions of a voxel. They are magnified until the longer ones are this many voxels long. */
const VISIBLE_VOXELS = 1.5;
const LONGER_SHARE = 0.95;
const GAINS = [1, 2, 5, 10, 20, 50, 100];
/** Forces along one normal would hide each other, so each kind is set aside by this share of a long arrow. */
const ASIDE_SHARE = 0.06;
/** Any direction that few forces follow exactly. */
const ASKEW: Vec3 = [0.58, 0.53, 0.62];

/** An arrow for each force on each sample. One that points inward ends at its sample, so that the surface hides none. */
export function forceFigures({ samplesMm, normals, forces }: Arrows, voxelMm: number) {
  const acting = FORCE_KINDS.flatMap((kind) => (forces[kind]?.some(Boolean) ? [{ kind, vectors: forces[kind] }] : []));
  const samples = [...Array(samplesMm.length / 3).keys()];
  const lengths = Float32Array.from(samples, (at) =>
    Math.max(...acting.map(({ vectors }) => length(pointAt(vectors, at)))),
  );
  const longMm = lengths.sort()[Math.floor(LONGER_SHARE * lengths.length)];
  const gain = GAINS.find((each) => each * longMm >= VISIBLE_VOXELS * voxelMm) ?? GAINS[GAINS.length - 1];

  const lines = acting.map(({ kind, vectors }, place): LinesFigure => {
    const ends = samples.flatMap((sample) => {
      const [normal, force] = [pointAt(normals, sample), scale(pointAt(vectors, sample), gain)];
      if (length(force) === 0) return [];
      const foot = add(
        pointAt(samplesMm, sample),
        scale(normalize(cross(normal, ASKEW)), place * ASIDE_SHARE * gain * longMm),
      );
      const tail = dot(force, normal) < 0 ? subtract(foot, force) : foot;
      const tip = add(tail, force);
      const neck = subtract(tip, scale(force, HEAD_SHARE));
      const barb = scale(normalize(cross(force, ASKEW)), (length(force) * HEAD_SHARE) / 2);
      return [...tail, ...tip, ...tip, ...add(neck, barb), ...tip, ...subtract(neck, barb)];
    });
    return { kind: 'lines', positionsMm: Float32Array.from(ends), colour: LOOKS[kind].colour };
  });
  const legend: Legend = {
    title: acting.length === 0 ? 'No force moves this step; step back' : gain > 1 ? `Forces, drawn ×${gain}` : 'Forces',
    entries: acting.map(({ kind }) => ({ colour: fromHex(LOOKS[kind].colour), text: LOOKS[kind].text })),
    continuous: false,
  };
  return { lines, legend };
}
