import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** The upper halves of floats. A tensor of them holds two examples, one after the other. */
export type Bfloats = Uint16Array;
/** The fields of a `Product`, in order. */
export type ProductArguments = readonly [Int32Array, Int32Array, number, Int32Array, Int32Array];

/** The functions of kernels.c. Nothing checks their arguments. */
export interface Kernels {
  /** A layer at a multiple of 12 places. The weights lie by group, pair of inputs, output and input of the pair. */
  convolve(
    ...values: [
      ...ProductArguments,
      source: Bfloats,
      target: Bfloats,
      skip: Bfloats | undefined,
      weights: Bfloats,
      biases: Float32Array | undefined,
      leak: number,
    ]
  ): void;
  /** Adds to the gradient of a layer's weights and biases, from two examples that are interleaved. */
  correlate(...values: [...ProductArguments, source: Uint32Array, errors: Uint32Array, gradient: Float32Array]): void;
  /** Takes errors back through the rectifier that gave the values, and adds them to those of its skip. */
  unrectify(errors: Bfloats, values: Bfloats, skipErrors: Bfloats | undefined, leak: number): void;
  interleave(target: Uint32Array, values: Bfloats): void;
  /** target[n] = values[order[n]]. */
  pack(target: Bfloats, values: Float32Array, order: Int32Array): void;
  widen(target: Bfloats, bytes: Int8Array, scale: number): void;
  /** The product of two matrices, of which the left may be transposed. It has a multiple of 8 rows and of 16 columns. */
  multiply(product: Float32Array, left: Float32Array, right: Float32Array, columns: number, transposed: 0 | 1): void;
}

const COMPILER = process.env.CC ?? 'cc';
const HEADERS = join(dirname(process.execPath), '../include/node');

export const canCompileKernels = (): boolean =>
  existsSync(join(HEADERS, 'node_api.h')) && spawnSync(COMPILER, ['--version']).status === 0;

/** Compiles kernels.c for this processor, against the headers of the Node.js that is running. */
export function compileKernels(source: string): Kernels {
  if (!canCompileKernels())
    throw new Error(`Training needs a C compiler (${COMPILER}, or set CC) and the headers of Node.js in ${HEADERS}.`);
  const folder = mkdtempSync(join(tmpdir(), 'voxform-'));
  const addon = join(folder, 'kernels.node');
  const linking = process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : [];
  const flags = ['-O3', '-march=native', '-ffp-contract=fast', '-Wno-psabi', '-shared', '-fPIC', ...linking];
  try {
    execFileSync(COMPILER, [...flags, '-I', HEADERS, source, '-o', addon], { stdio: 'inherit' });
    return createRequire(source)(addon) as Kernels;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
