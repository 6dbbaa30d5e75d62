import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/unit/**/*.test.ts'],
    globalSetup: 'resources/scripts/build-kernels.js',
    // Vitest would leave one core idle, which is half of a small machine.
    maxWorkers: '100%',
    // Only a guard against hangs: speed is measured by the benchmark.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
