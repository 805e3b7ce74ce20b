// Takes the place of the package `highs` in browser bundles, through the `browser` field of package.json. Its own
// loader imports Node's modules and looks for a file beside it, which every bundler would have to be told about.
import loadHighs from "highs";
import wasmBinary from "highs/runtime";

// The loader ignores its documented option `wasmBinary`, but honours Emscripten's hook, which cannot report a failure.
export default () =>
  new Promise((resolve, reject) => {
    const instantiateWasm = (imports, receive) =>
      WebAssembly.instantiate(wasmBinary, imports).then(({ instance }) => receive(instance), reject);
    loadHighs({ instantiateWasm }).then(resolve, reject);
  });
