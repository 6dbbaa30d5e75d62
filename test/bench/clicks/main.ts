// `npm run bench:clicks -- FOLDER`: a simulated user segments each target of FOLDER/index.json. Prints Markdown.
import { Command } from 'commander';
import { median } from '../../../src-core/region/statistics';
import { choose, play } from './play';
import { loadTarget, looseBox, targetsIn } from './targets';
import { growCut, voxform } from './tools';

const SCORED = [1, 3, 6];
/** A correction that loses this much Dice has made things worse. */
const SETBACK = 0.05;
/** A result has spilt where it holds this share of the reference's volume outside it. */
const SPILT = 0.25;

const words = (text) => text.split(',');
const command = new Command('bench:clicks')
  .argument('<folder>', 'a folder with an index.json')
  .option('--box', 'also give a loose box')
  .option('--choices', 'score the best of four readings of one click')
  .option('--grow-cut', 'score grow-cut, which is always given the box')
  .option('--only <texts>', 'only the targets whose name or source holds one of these', words)
  .option('--without <texts>', 'leave out the targets whose name or source holds one of these', words)
  .option('--draw <number>', 'which random first click to take', Number, 1)
  .parse();
const options = command.opts();
const matches = ({ name, source }, texts) => texts.some((text) => `${name} ${source}`.includes(text));
const targets = targetsIn(command.args[0]).filter(
  (target) => (!options.only || matches(target, options.only)) && !matches(target, options.without ?? []),
);

const [rows, answers, gains] = [[], [], []];
for (const target of targets) {
  const loaded = await loadTarget(target);
  const box = options.box || options.growCut ? looseBox(loaded.volume, loaded.reference) : undefined;
  const randomSeed = [...target.name].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) | 0, options.draw);
  const results = options.choices ? [] : play(loaded, options.growCut ? growCut : voxform, box, randomSeed);
  const overlaps = options.choices ? choose(loaded, voxform, box, randomSeed) : results.map(({ dice }) => dice);
  const scores = options.choices
    ? [overlaps[0] ?? 0, Math.max(0, ...overlaps)]
    : SCORED.map((count) => overlaps[count - 1] ?? overlaps.at(-1));
  rows.push({ kind: target.kind, scores });
  answers.push(...results);
  gains.push(...results.slice(1).map(({ dice }, at) => dice - results[at].dice));
  const fault = results.some((result) => result.fault) ? ' (a click was refused, or ended on the wrong side)' : '';
  console.error(`${target.name}: ${overlaps.map((dice) => dice.toFixed(2)).join(' ')}${fault}`);
}

const columns = options.choices ? ['First reading', 'Best of four'] : SCORED.map((count) => `Click ${count}`);
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
printRow('Kind', 'Targets', ...columns);
printRow('---', '--:', ...columns.map(() => '--:'));
for (const kind of [...new Set(rows.map((row) => row.kind))].sort().concat('all')) {
  const some = rows.filter((row) => kind === 'all' || row.kind === kind);
  const meanOf = (column) => some.reduce((sum, { scores }) => sum + scores[column], 0) / some.length;
  printRow(kind, some.length, ...columns.map((_, column) => meanOf(column).toFixed(3)));
}
if (answers.length) {
  const seconds = answers.map((answer) => answer.seconds);
  const warned = answers.filter(({ warnings }) => warnings.some((warning) => warning.includes('leak')));
  const spilt = (some) => some.filter(({ spill }) => spill > SPILT).length;
  console.log(`
${answers.length} answers took ${median(seconds).toFixed(1)} s at the median and ${Math.max(...seconds).toFixed(1)} s at most.
${answers.filter(({ fault }) => fault).length} were refusals or had a click on the wrong side.
${gains.filter((gain) => gain < -SETBACK).length} of ${gains.length} corrections were setbacks.
${spilt(answers)} answers had spilt. ${warned.length} warned of a leak, and ${spilt(warned)} of those had spilt.`);
}
