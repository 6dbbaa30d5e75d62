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
    <Task extends Zone, Result>(work: (task: Task) => Result) =>
    (task: Task) => {
      mesh.enter(task.number);
      const result = work(task);
      mesh.enter(EVERYWHERE);
      return result;
    };
  return {
    kernels,
    mesh,
    repair,
    sample: ({ start, end, care }: { start: number; end: number; care: number }) =>
      kernels.sampleOriginal(start, end, care),
    anchor: inZone(({ items, care }: Zone & { care: number }) => kernels.anchorPatches(kernels.list(items), care)),
    fit: inZone(({ items, caution }: Zone & { caution: number }) =>
      optimizer.step(items, mesh.patchesAround(items), caution),
    ),
    mend: inZone(({ items }) => repair.mendEach(items)),
    recoverSeams: inZone(({ items }) => repair.recoverSeams(items)),
    remove: inZone(({ items, patience }: Zone & { patience: number }) => optimizer.removeEach(items, patience)),
    relax: inZone(({ items }) => optimizer.relaxAll(items)),
  };
}

export type RefitWork = ReturnType<typeof open>;

export default { name: 'refit', open };
