import { defineConfig } from '@playwright/test';
import { findChromium, QUIET_FLAGS } from './resources/scripts/chromium.js';

export default defineConfig({
  testDir: 'test/e2e',
  // Each test has a host with workers of its own, and Chromium draws in software, so more than two only compete.
  workers: 2,
  // Only guards against hangs: speed is measured by the benchmark.
  timeout: 180_000,
  expect: { timeout: 60_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: {
    viewport: { width: 1280, height: 720 },
    actionTimeout: 60_000,
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: await findChromium(),
      args: QUIET_FLAGS,
    },
  },
});
