/** Computes a value at first use and keeps it: the usual way to offer a forecast's views. */
export function lazy<Value>(compute: () => Value): () => Value {
  let kept: { value: Value } | undefined;
  return () => (kept ??= { value: compute() }).value;
}
