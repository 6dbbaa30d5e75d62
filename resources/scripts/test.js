// `npm test`: installs what is missing, then runs every check.
import { ensureChromium } from './chromium.js';
import { installPackages, npm } from './setup.js';

installPackages();
for (const script of ['lint', 'typecheck', 'build', 'test:unit']) npm('run', script);
await ensureChromium();
npm('run', 'test:e2e');
