import type { ExportFlags } from './export-flags';
import type { HintFlags } from './hint-flags';
import type { InputFlags } from './input-flags';
import type { ModelFlags } from './model-flags';

export interface SegmentFlags extends InputFlags, HintFlags, ModelFlags, ExportFlags {
  readonly maxSteps?: number;
  readonly json?: boolean;
}
