import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './setup.js';

/** One declaration file, which holds only the types that the library's entry reaches. */
export async function buildTypes() {
  const { generateDtsBundle } = await import('dts-bundle-generator');
  const entry = {
    filePath: join(root, 'src-core/library/index.ts'),
    output: { noBanner: true, exportReferencedTypes: false },
  };
  const [declarations] = generateDtsBundle([entry], {
    preferredConfigPath: join(root, 'src-core/library/tsconfig.types.json'),
  });
  mkdirSync(join(root, 'dist'), { recursive: true });
  writeFileSync(join(root, 'dist/library.d.ts'), declarations);
}
