// One process of the benchmark. It runs in the folder of the scans, and prints its answer as JSON.
import { prepareScans } from './scans';
import type { Section } from './section';
import { commands } from './sections/commands';
import { convex } from './sections/convex';
import { edges } from './sections/edges';
import { evolution, steps } from './sections/evolution';
import { exporting } from './sections/export';
import { history } from './sections/history';
import { inspection } from './sections/inspection';
import { refitting } from './sections/refit';
import { load } from './sections/load';
import { outline } from './sections/outline';
import { page } from './sections/page';
import { window } from './sections/window';

const [root, task, index] = process.argv.slice(2);
const sections: Record<string, Section> = {
  commands: commands(root),
  load,
  edges,
  outline,
  evolution,
  steps,
  history,
  refit: refitting,
  export: exporting,
  convex,
  inspection,
  window,
  page: page(root),
};

function answer() {
  if (task === 'prepare') return prepareScans();
  if (task !== 'list') return sections[task].cases[Number(index)]();
  return Object.fromEntries(
    Object.entries(sections).map(([name, section]) => [name, { ...section, cases: section.cases.length }]),
  );
}

console.log(JSON.stringify((await answer()) ?? null));
