import type { Component } from 'vue';

/** A folder of renderer/tools whose `tool.ts` exports one of these as `tool` appears in the Tools panel. */
export interface Tool {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly icon: Component;
  /** Mounted while the tool is open; its figures and pointer tools last as long. */
  readonly panel: Component;
}

export const TOOLS = Object.values(import.meta.glob<Tool>('./*/tool.ts', { eager: true, import: 'tool' }));
