import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import typescript from 'typescript-eslint';

const folders = (...names) => `^(\\.\\./)+(src-core/)?(${names.join('|')})/`;
const WINDOW_CODE = '^(electron|vue|pinia|@babylonjs/.*)$|^(\\.\\./)+(electron|renderer)/';
const ALGORITHMS = ['surface', 'edges', 'region', 'mesh', 'balloon', 'pipeline', 'models', 'freespace', 'formats'];

/** Imports run one way: cli and electron → host → algorithms and formats → volume and bezier. */
function forbid(files, ...patterns) {
  const message = 'Imports run one way; see docs/architecture.md.';
  const restricted = patterns.map((pattern) => ({
    message,
    ...(typeof pattern === 'string' ? { regex: pattern } : pattern),
  }));
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns: restricted }] } };
}

export default defineConfig(
  { ignores: ['dist', 'release', 'test-results', 'playwright-report', '**/*.generated.*'] },
  js.configs.recommended,
  typescript.configs.recommended,
  vue.configs['flat/essential'],
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: typescript.parser } } },
  forbid(['src-core/**'], WINDOW_CODE),
  forbid(['src-core/{host,library}/**'], WINDOW_CODE, folders('cli')),
  forbid([`src-core/{${ALGORITHMS}}/**`], WINDOW_CODE, folders('cli', 'host')),
  forbid(['src-core/{volume,bezier}/**'], WINDOW_CODE, folders('cli', 'host', ...ALGORITHMS)),
  forbid(['electron/**'], folders('cli', 'renderer', ...ALGORITHMS)),
  forbid(['renderer/**'], '^(electron$|node:)', {
    regex: 'src-core/(?!host/protocol|bezier/|mesh/|volume/|surface/)',
    allowTypeImports: true,
  }),
);
