import { EVERYWHERE } from './assembly/limits';
import { instantiateKernels } from './kernels';
import { LayoutOptimizer } from './layout-optimizer';
import { LocalRepair } from './local-repair';
import { PatchMesh } from './patch-mesh';
import type { SharedMemory } from './shared-memory';
import type { Zone } from './zones';

/** What one thread can do for a refit. */
function open(shared: SharedMemory) {
  const kernels = instantiateKernels(shared);
  const mesh = new PatchMesh(shared.arrays, kernels);
  const optimizer = new LayoutOptimizer(mesh, kernels, shared.arrays);
  const repair = new LocalRepair(optimizer);

  const inZone =
    <Result>(work: (items: number[], setting: number) => Result) =>
    ({ number, items, setting }: Zone & { setting: number }) => {
      mesh.enter(number);
      const result = work(items, setting);
      mesh.enter(EVERYWHERE);
      return result;
    };
  return {
    kernels,
    mesh,
    repair,
    sample: ({ start, end, care }: { start: number; end: number; care: number }) =>
      kernels.sampleOriginal(start, end, care),
    anchor: inZone((patches, care) => kernels.anchorPatches(kernels.list(patches), care)),
    fit: inZone((vertices, caution) => optimizer.step(vertices, mesh.patchesAround(vertices), caution)),
    mend: inZone((patches) => repair.mendEach(patches)),
    recoverSeams: inZone((vertices) => repair.recoverSeams(vertices)),
    remove: inZone((patches, patience) => optimizer.removeEach(patches, patience)),
    relax: inZone((vertices) => optimizer.relaxAll(vertices)),
  };
}

export type RefitWork = ReturnType<typeof open>;

export default { name: 'refit', open };
