declare module '@cornerstonejs/*/decodewasmjs' {
  const instantiate: (options: {
    wasmBinary: Uint8Array;
    print(line: string): void;
    printErr(line: string): void;
  }) => Promise<Record<string, new () => import('./wasm-codecs').WasmDecoder>>;
  export default instantiate;
}
