// Trains the click network on generated scans, of which some may start from real ones. Start it with `npm run train`; docs/regions.md says what it needs.
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { predictionFrom } from '../../src-core/region/clicks/predict';
import { Draws } from './draws';
import { converse } from './episode';
import { exampleOf } from './example';
import { compileKernels } from './learning/kernels';
import { Learner } from './learning/learner';
import { composeScene } from './scenes/compose';
import { scanOf, type GeneratedScan } from './scenes/scanner';
import { loadSpecimen } from './scenes/specimen';
import { chooseTarget } from './target';

const SCANS_HELD = 24;
const EXAMPLES_PER_SCAN = 50;
const EXAMPLES_PER_REPORT = 1000;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    examples: { type: 'string', default: '63000' },
    'resume-at': { type: 'string', default: '0' },
    scan: { type: 'string', multiple: true, default: [] },
    labels: { type: 'string', multiple: true, default: [] },
  },
});
const [kernelsPath, weightsPath] = positionals;
const [total, first] = [Number(options.examples), Number(options['resume-at'])];
if (options.scan.length !== options.labels.length) throw new Error('Give one --labels for each --scan.');
const specimens = await Promise.all(options.scan.map((scan, at) => loadSpecimen(scan, options.labels[at])));
const draws = new Draws(first + 1);
const earlier = first ? new Int16Array(new Uint8Array(readFileSync(weightsPath)).buffer) : undefined;
const learner = new Learner(compileKernels(kernelsPath), draws, earlier);
const scans: GeneratedScan[] = [];
const overlaps = new Map<string, number[]>();
let done = first;

function report(): void {
  const means = [...overlaps].map(([kind, all]) => `${kind} ${(all.reduce((a, b) => a + b) / all.length).toFixed(3)}`);
  console.log(`${done} examples, ${Math.round(process.uptime())} s. Dice: ${means.sort().join(', ')}`);
  overlaps.clear();
  writeFileSync(weightsPath, learner.weights);
}

for (let made = 0; done < total;) {
  for (; made < SCANS_HELD / 2 + (done - first) / EXAMPLES_PER_SCAN; made++)
    scans[made % SCANS_HELD] = scanOf(composeScene(draws, specimens));
  const scan = draws.oneOf(scans);
  const truth = chooseTarget(scan, draws);
  if (!truth) continue;
  converse(scan.volume, truth, draws, (question) => {
    const { output, dice } = learner.answer(exampleOf(scan.volume, truth, question), Math.min(done / total, 1));
    const { aim, prompt } = question;
    const kind = aim ?? (prompt.clicks.length > 1 ? 'corrected' : prompt.boxMm ? 'boxed' : 'first');
    overlaps.set(kind, [...(overlaps.get(kind) ?? []), dice]);
    if (++done % EXAMPLES_PER_REPORT === 0 || done === total) report();
    return predictionFrom(scan.volume, question, output);
  });
}
