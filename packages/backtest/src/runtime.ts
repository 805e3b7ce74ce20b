interface Host {
  readonly process?: { readonly versions?: { readonly node?: string; readonly v8?: string } };
  readonly navigator?: { readonly userAgent?: string };
}

/**
 * What runs this code, as in "Node 20 (V8 11.3)". Engines round `pow`, `exp` and `log` differently in the last bit,
 * which a likelihood search can magnify, so the same seed gives the same bytes only on the same runtime.
 */
export function runtime(): string {
  const { process: host, navigator } = globalThis as Host;
  const { node, v8 = "" } = host?.versions ?? {};
  return node ? `Node ${node.split(".")[0]} (V8 ${v8.split(".", 2).join(".")})` : (navigator?.userAgent ?? "unknown");
}
