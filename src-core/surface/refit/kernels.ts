import { tooLarge, type SharedMemory } from './shared-memory';

/** The address of a count and that many numbers. */
type List = number & { readonly isList: true };
/** The kernels answer yes with 1. */
type Flag = 0 | 1;

/** Each is described in assembly/. Lengths are in tolerances. */
interface Exported {
  allocate(bytes: number): number;
  enterZone(zone: number): void;
  beginTrial(): number;
  endTrial(mark: number, kept: boolean): void;
  setWord(address: number, value: number): void;
  setPoint(point: number, x: number, y: number, z: number): void;

  addAnchor(
    source: number,
    sourceU: number,
    sourceV: number,
    patch: number,
    u: number,
    v: number,
    isBackward: boolean,
    offset: number,
  ): void;
  follow(patches: List): void;
  rehouse(replaced: List, homes: List, around: List): void;
  reweigh(patches: List): void;
  ease(patch: number): void;
  forgive(patch: number): void;
  fitStep(vertices: List, around: List, caution: number): void;

  sideLength(halfEdge: number): number;
  isWide(halfEdge: number): Flag;
  largestSeamAngle(halfEdge: number): number;
  worstShare(patch: number): number;
  hasFarAnchor(patch: number, isBackward: boolean): Flag;
  evenness(patch: number): number;
  failuresAt(patch: number): number;
  misfit(patch: number): number;
  pinch(patch: number): number;
  fault(patch: number): number;

  findFeet(chosen: List): number;
  freeStuckAnchors(patch: number): void;
  sampleOriginal(start: number, end: number, care: number): void;
  anchorPatches(chosen: List, care: number): void;
  holdApart(patchA: number, uA: number, vA: number, patchB: number, uB: number, vB: number): Flag;
  deviationAt(patch: number, u: number, v: number): number;
}

export interface Kernels extends Exported {
  /** Copies numbers to where the kernels can read them. A list lasts until `MOST_LISTS` more have been made. */
  list(values: readonly number[]): List;
}

const MOST_LISTS = 3;

/** An instance of the kernels for the calling thread. */
export function instantiateKernels({ module, memory, arrays, sizes }: SharedMemory): Kernels {
  const addresses = Object.entries(arrays).map(([name, array]) => [name, array.byteOffset]);
  const known: Record<string, number> = { ...Object.fromEntries(addresses), ...sizes };
  // An AssemblyScript string is UTF-16, after its length in bytes.
  const lookUp = (name: number) => {
    const [bytes] = new Int32Array(memory.buffer, name - 4, 1);
    return known[Buffer.from(memory.buffer, name, bytes).toString('utf16le')];
  };
  const imports = { env: { memory }, memory: { lookUp, outOfMemory: tooLarge } };
  const exported = new WebAssembly.Instance(module, imports).exports as unknown as Exported;

  const room = 1 + Math.max(arrays.leaving.length, arrays.isChanged.length);
  const lists = Array.from(
    { length: MOST_LISTS },
    () => new Int32Array(memory.buffer, exported.allocate(4 * room) >>> 0, room),
  );
  let made = 0;
  return {
    ...exported,
    list(values) {
      const list = lists[(made = (made + 1) % MOST_LISTS)];
      list[0] = values.length;
      for (let at = 0; at < values.length; at++) list[at + 1] = values[at];
      return list.byteOffset as List;
    },
  };
}
