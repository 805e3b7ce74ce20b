// Takes the place of the package `highs` in the build. Its own loader imports Node's modules and looks for a file
// beside it, which no bundle has, whether for a browser or a server.
import loadHighs from "highs";
import base64 from "highs/runtime";

// Node's own decoder is far faster than the loop that a browser needs.
const wasmBinary =
  globalThis.Buffer?.from(base64, "base64") ?? Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));

// The loader ignores its documented option `wasmBinary`, but honours Emscripten's hook, which cannot report a failure.
export default () =>
  new Promise((resolve, reject) => {
    const instantiateWasm = (imports, receive) =>
      WebAssembly.instantiate(wasmBinary, imports).then(({ instance }) => receive(instance), reject);
    loadHighs({ instantiateWasm }).then(resolve, reject);
  });
