// `npm run bench [-- SECTION…]`: measures time and memory on generated scans, and prints Markdown tables.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { buildNode } from '../../resources/scripts/build-node.js';
import { root } from '../../resources/scripts/setup.js';

const REPEATS = 3;
const folder = mkdtempSync(join(tmpdir(), 'voxform-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

/** Each measurement has a fresh process, so that it pays for its own compiling and has its own peak of memory. */
function ask(...args) {
  const options = { cwd: folder, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  return JSON.parse(execFileSync(process.execPath, [join(folder, 'built/measure.js'), root, ...args], options));
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function medianRows(runs) {
  const cellOf = (row, column) => median(runs.map((rows) => rows[row][column]));
  return runs[0].map((cells, row) =>
    Object.fromEntries(Object.keys(cells).map((column) => [column, cellOf(row, column)])),
  );
}

const totalMs = (rows) => rows.at(-1)['Time (ms)'];
const medianRun = (runs) => runs.toSorted((a, b) => totalMs(a) - totalMs(b))[runs.length >> 1];

function toMarkdown(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const show = (cell = '') =>
    typeof cell === 'number' ? cell.toLocaleString('en', { maximumFractionDigits: cell < 10 ? 1 : 0 }) : cell;
  const rule = columns.map((column) => (rows.some((row) => typeof row[column] === 'number') ? '---:' : '---'));
  const lines = [columns, rule, ...rows.map((row) => columns.map((column) => show(row[column])))];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

await buildNode({ measure: 'test/bench/measure.ts' }, join(folder, 'built'));
const sections = ask('list');
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
if (wanted.some((name) => !Object.hasOwn(sections, name))) {
  console.error(`The sections are: ${Object.keys(sections).join(', ')}.`);
  process.exit(2);
}

console.error('Generating the scans…');
ask('prepare');
const machine = `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${machine}, ${process.platform}, Node.js ${process.versions.node}.`);
console.log(
  `Wall times, each the median of ${REPEATS} fresh processes. Peak is the process's resident memory up to then.`,
);
for (const name of wanted) {
  const { title, method, cases, endsWithTotal } = sections[name];
  const rows = Array.from({ length: cases }, (_, index) =>
    (endsWithTotal ? medianRun : medianRows)(Array.from({ length: REPEATS }, () => ask(name, String(index)))),
  );
  console.log(`\n## ${title}\n\n${method}\n\n${toMarkdown(rows.flat())}`);
}
