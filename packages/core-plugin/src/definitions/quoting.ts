// Lists and pairs in one line of text, where a name may hold a comma or an equals sign if it is in double quotes.

/** The positions of `separator` outside quotes and brackets. One that is never closed is a letter like any other. */
function positionsOf(text: string, separator: string): number[] {
  const positions: number[] = [];
  const opened: number[] = [];
  const quoted = /"(?:[^"\\]|\\.)*"/sy;
  for (let k = 0; k < text.length; k++) {
    quoted.lastIndex = k;
    if (text[k] === '"' && quoted.test(text)) k = quoted.lastIndex - 1;
    else if (text[k] === separator) positions.push(k);
    else if ("[{".includes(text[k])) opened.push(positions.length);
    else if ("]}".includes(text[k])) positions.length = opened.pop() ?? positions.length;
  }
  return positions;
}

/** The items between commas, trimmed, with their quotes still on. */
export function splitList(text: string): string[] {
  const cuts = [-1, ...positionsOf(text, ","), text.length];
  return cuts.slice(1).map((end, k) => text.slice(cuts[k] + 1, end).trim());
}

/** The two sides of the first or the last equals sign, trimmed, with their quotes still on. */
export function splitPair(text: string, which: "first" | "last"): [string, string] | undefined {
  const at = positionsOf(text, "=").at(which === "first" ? 0 : -1);
  return at === undefined ? undefined : [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

export function unquote(text: string): string {
  if (!/^".*"$/s.test(text)) return text;
  try {
    return JSON.parse(text) as string;
  } catch {
    return text.slice(1, -1);
  }
}
