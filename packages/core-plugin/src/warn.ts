const said = /* @__PURE__ */ new Set<string>();

/** For a likely mistake in a program, where there is no result to carry a note. Each message is printed once. */
export function warn(message: string): void {
  if (said.has(message)) return;
  said.add(message);
  console.warn(`Tailfolio: ${message}`);
}
