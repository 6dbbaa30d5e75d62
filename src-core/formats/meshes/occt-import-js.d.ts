declare module 'occt-import-js' {
  interface Solid {
    readonly attributes: { readonly position: { readonly array: number[] } };
    readonly index: { readonly array: number[] };
    readonly brep_faces: readonly { readonly first: number; readonly last: number }[];
  }
  const instantiate: (options: { wasmBinary: Uint8Array; print(): void; printErr(): void }) => Promise<{
    ReadStepFile(bytes: Uint8Array, options: object): { success: boolean; meshes?: Solid[] };
  }>;
  export default instantiate;
}
