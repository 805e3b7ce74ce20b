export function printTable(title, header, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log([`### ${title}`, "", line(header), line(header.map(() => "---")), ...rows.map(line), ""].join("\n"));
}

export const fixed = (value, digits = 2) => (Number.isFinite(value) ? value.toFixed(digits) : "n/a");
export const percent = (value, digits = 2) => fixed(100 * value, digits);
/** Our figure, with the paper's in brackets where it has one. */
export const beside = (ours, theirs) => (theirs === undefined ? ours : `${ours} (${theirs})`);
