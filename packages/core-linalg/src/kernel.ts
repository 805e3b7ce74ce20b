const PAGE_BYTES = 65536;

/** An instantiated WebAssembly module, with its memory as scratch space. */
export interface Kernel<Exports> {
  readonly exports: Exports;
  /** The first byte address that is free for the caller's data; a multiple of 16. */
  readonly base: number;
  /** Makes the memory reach byte address `end` and returns all of it. Earlier views are void afterwards. */
  reserve(end: number): ArrayBuffer;
}

let simdEnabled = true;

/** Turns every kernel off or on, to compare them with their plain twins. */
export function useSimd(enabled: boolean): void {
  simdEnabled = enabled;
}

/**
 * Compiles a base64 module at first use. It imports `env.memory`, and keeps its own data in the first page.
 * The getter gives `undefined` where WebAssembly SIMD is absent or refused, and the caller then runs its plain twin.
 *
 * It starts with `megabytes` of memory, which should nearly always be enough. Growing detaches the buffer, and from then
 * on V8 checks every access to every typed array of the thread. Untouched memory costs only a collection for each 64 MB.
 */
export function lazyKernel<Exports>(base64: string, megabytes: number = 32): () => Kernel<Exports> | undefined {
  let kernel: Kernel<Exports> | undefined | null = null;
  return () => {
    if (!simdEnabled) return undefined;
    if (kernel === null) kernel = instantiate<Exports>(base64, megabytes);
    return kernel;
  };
}

function instantiate<Exports>(base64: string, megabytes: number): Kernel<Exports> | undefined {
  let memory: WebAssembly.Memory, exports: WebAssembly.Exports;
  try {
    const module = new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
    memory = new WebAssembly.Memory({ initial: Math.ceil((megabytes * 2 ** 20) / PAGE_BYTES) });
    ({ exports } = new WebAssembly.Instance(module, { env: { memory } }));
  } catch {
    // A page's security policy refuses to compile, and a limit on address space refuses the memory.
    return undefined;
  }
  return {
    exports: exports as Exports,
    base: PAGE_BYTES,
    reserve(end) {
      const missing = end - memory.buffer.byteLength;
      if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
      return memory.buffer;
    },
  };
}
