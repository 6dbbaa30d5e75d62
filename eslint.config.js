import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import typescript from 'typescript-eslint';
import imports from './resources/scripts/import-rules.js';

const folders = (...names) => `^(\\.\\./)+(src-core/)?(${names.join('|')})/`;
const WINDOW_CODE = '^(electron|vue|pinia|@babylonjs/.*)$|^(\\.\\./)+(electron|renderer)/';
const KIT = [
  'errors.ts',
  'progress.ts',
  'kernels',
  'threads',
  'volume',
  'linear',
  'bezier',
  'mesh',
  'edges',
  'surface',
];
const METHODS = ['region', 'balloon', 'models', 'freespace', 'inspection'];
/** Every entry of src-core, lowest first. */
const ORDER = [...KIT, 'formats', ...METHODS, 'pipeline', 'host', 'library', 'cli'];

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
  {
    files: ['{src-core,electron,renderer}/**/*.{ts,vue}'],
    plugins: { imports },
    rules: { 'imports/no-cycle': 'error' },
  },
  {
    files: ['src-core/**/*.ts'],
    rules: { 'imports/order': ['error', { order: ORDER, apart: [['formats'], METHODS] }] },
  },
  forbid(['electron/**'], folders('renderer', ...ORDER.filter((entry) => !['host', 'volume'].includes(entry)))),
  forbid(['renderer/**'], '^(electron$|node:)', {
    regex: 'src-core/(?!host/protocol|bezier/|mesh/|volume/|surface/)',
    allowTypeImports: true,
  }),
);
