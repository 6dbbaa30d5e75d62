// ESLint rules on the import graph. The usual plugins pass over imports of types, which tangle a design just as much.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

/** @typedef {import('eslint').Rule.RuleModule} Rule */

/** The files that a text imports by a relative path, statically, dynamically or as types. @param {string} file @param {string} text */
function importsOf(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => {
      const path = resolve(dirname(file), fileName);
      return { target: [`${path}.ts`, `${path}/index.ts`].find(existsSync) ?? path, offset: pos };
    });
}

/** @type {Map<string, { changedMs: number, targets: string[] }>} */
const graph = new Map();

/** @param {string} file */
function targetsOf(file) {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return [];
  if (graph.get(file)?.changedMs !== stats.mtimeMs) {
    const targets = importsOf(file, readFileSync(file, 'utf8')).map(({ target }) => target);
    graph.set(file, { changedMs: stats.mtimeMs, targets });
  }
  return graph.get(file)?.targets ?? [];
}

/** @param {string} from @param {string} to @param {Set<string>} seen @returns {string[] | undefined} */
function chainBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of targetsOf(from)) {
    const rest = chainBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** @type {Rule} */
const noCycle = {
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      const seen = new Set();
      for (const { target, offset } of importsOf(filename, sourceCode.text)) {
        const chain = chainBetween(target, filename, seen)?.map((file) => relative(cwd, file));
        if (chain)
          report({ loc: sourceCode.getLocFromIndex(offset), message: `An import cycle: ${chain.join(' → ')}.` });
      }
    },
  }),
};

/**
 * `order` lists every entry of `src-core`, and an entry may import only those before it. `apart` names two groups of
 * entries that must not import each other at all.
 * @type {Rule}
 */
const order = {
  meta: { schema: false },
  create: ({ filename, sourceCode, cwd, options, report }) => ({
    Program(node) {
      /** @type {{ order: string[], apart: [string[], string[]] }} */
      const { order, apart } = options[0];
      /** @param {string} file */
      const entryOf = (file) => relative(resolve(cwd, 'src-core'), file).split(sep)[0];
      const own = entryOf(filename);
      if (!order.includes(own)) return report({ node, message: `Give ${own} its place in eslint.config.js.` });
      const shunned = apart.flatMap((group, side) => (group.includes(own) ? apart[1 - side] : []));
      for (const { target, offset } of importsOf(filename, sourceCode.text)) {
        const other = entryOf(target);
        if (order.indexOf(other) <= order.indexOf(own) && !shunned.includes(other)) continue;
        const message = `${own} must not import ${other}; see docs/architecture.md.`;
        report({ loc: sourceCode.getLocFromIndex(offset), message });
      }
    },
  }),
};

export default { rules: { 'no-cycle': noCycle, order } };
