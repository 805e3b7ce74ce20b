export const STYLE = `
:root {
  color-scheme: light dark;
  --paper: #fff; --tint: #f3f5f9; --rule: #e0e4eb; --faint: #c3c9d4; --muted: #626c7d; --ink: #1b2230; --accent: #2f5fc0;
  --good: 59 130 226; --bad: 232 110 42;
}
@media screen and (prefers-color-scheme: dark) {
  :root { --paper: #14181f; --tint: #1d232d; --rule: #2b333f; --faint: #4a5464; --muted: #9aa5b5; --ink: #e8ecf2; --accent: #86adf7; }
}
* { box-sizing: border-box; }
html { scroll-padding-top: 3rem; -webkit-text-size-adjust: 100%; }
body {
  max-width: 70rem; margin: 0 auto; padding: 0 1.5rem 4rem; background: var(--paper); color: var(--ink);
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; overflow-wrap: break-word;
}
header { padding: 1.5rem 0 .25rem; }
h1 { margin: 0 0 .25rem; font-size: 1.7rem; line-height: 1.2; }
h2 { margin: 2rem 0 .25rem; font-size: 1.2rem; }
h3 { margin: 1.25rem 0 .25rem; font-size: .95rem; }
p, ul { margin: .5rem 0; }
ul { padding-left: 1.2rem; }
.brand { margin: 0; color: var(--accent); font-size: .75rem; font-weight: 700; letter-spacing: .12em; text-transform: uppercase; }
.lead { margin: 0 0 .75rem; color: var(--muted); }
.callout { margin: .75rem 0; padding: .6rem .9rem; border-left: 4px solid var(--accent); background: var(--tint); font-weight: 500; }
.warning { border-color: rgb(var(--bad)); font-weight: 400; }
a { color: var(--accent); }
nav {
  position: sticky; top: 0; z-index: 3; display: flex; gap: 1.1rem; overflow-x: auto; scrollbar-width: none;
  border-bottom: 1px solid var(--rule); background: var(--paper); font-size: .85rem; white-space: nowrap;
}
nav a { padding: .6rem 0; color: var(--muted); text-decoration: none; }
nav a:hover { color: var(--accent); }
button, select { color: inherit; font: inherit; }
button { padding: 0; border: 0; background: none; text-align: inherit; cursor: pointer; }
label { display: flex; align-items: center; gap: .6rem; margin: .5rem 0; color: var(--muted); white-space: nowrap; }
select { min-width: 0; padding: .35rem .5rem; border: 1px solid var(--faint); border-radius: 6px; background: var(--paper); color: var(--ink); }
.scroll {
  margin: .5rem 0 1rem; overflow: auto; container-type: inline-size;
  /* A shadow at the right edge, which a cover hides once there is no more to scroll to. */
  background: linear-gradient(var(--paper), var(--paper)) right / 1rem 100% no-repeat local,
    linear-gradient(to left, var(--faint), transparent) right / .7rem 100% no-repeat;
}
.scroll.tall { max-height: min(36rem, 75vh); }
.scroll.tall thead { position: sticky; top: 0; z-index: 2; background: var(--paper); }
#heat-map td { width: 7rem; }
table { min-width: min(100%, 32rem); border-spacing: 0; font-size: .88rem; font-variant-numeric: tabular-nums; }
table:has(thead th:nth-child(6)) { width: 100%; }
th, td { padding: .3rem .6rem; border-bottom: 1px solid var(--rule); text-align: right; }
td { white-space: nowrap; }
thead th { border-color: var(--muted); color: var(--muted); font-weight: 600; vertical-align: bottom; }
th:first-child { position: sticky; left: 0; z-index: 1; background: var(--paper); text-align: left; }
tbody th { min-width: 9rem; font-weight: 400; overflow-wrap: anywhere; }
#worst-periods thead button { white-space: pre; }
th[aria-sort] { color: var(--ink); }
th[aria-sort=ascending] button::after { content: "\\a0↑"; }
th[aria-sort=descending] button::after { content: "\\a0↓"; }
tbody tr:hover > *, tr.emphasised > * { background: var(--tint); }
tr.emphasised > * { font-weight: 600; }
.interval { position: relative; width: 22%; min-width: 8rem; }
.interval i { position: absolute; top: 50%; translate: 0 -50%; background: var(--muted); }
.interval .zero { width: 1px; height: 100%; background: var(--faint); }
.interval .range { height: 2px; }
.interval .estimate { width: 8px; height: 8px; margin-left: -4px; border-radius: 50%; }
.interval.better :is(.range, .estimate) { background: rgb(var(--good)); }
.interval.worse :is(.range, .estimate) { background: rgb(var(--bad)); }
.interval .path { opacity: .55; background: var(--accent); }
#years-and-months tbody th { min-width: 3.5rem; }
#years-and-months :is(th, td) { padding-inline: .4rem; }
.matrix { display: block; font-size: 12px; }
.matrix path { fill: none; stroke: var(--muted); }
.matrix text { fill: var(--ink); text-anchor: end; dominant-baseline: central; }
.matrix g text { font-size: 10px; text-anchor: middle; }
.chart { margin: .5rem 0; }
.chart svg { --plot-background: var(--paper); display: block; overflow: visible; font-family: inherit; }
.chart svg:hover { position: relative; z-index: 2; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; max-height: 10.4rem; margin: .25rem 0 .5rem; overflow-y: auto; font-size: .82rem; }
.key { display: inline-flex; align-items: center; gap: .4rem; padding: .15rem 0; overflow-wrap: anywhere; }
.key[aria-pressed=false] { color: var(--muted); }
button.key:hover { text-decoration: underline; }
.swatch { flex: none; width: .75rem; height: .75rem; border-radius: 3px; }
details { margin: .5rem 0; }
summary { color: var(--accent); cursor: pointer; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .25rem 1.25rem; }
dt { color: var(--muted); }
dd { margin: 0; overflow-wrap: anywhere; }
pre { max-height: 20rem; padding: .75rem; overflow: auto; background: var(--tint); font-size: .8rem; }
/* A table of many columns is set closer before it has to scroll. */
@container (max-width: 64rem) {
  table:has(thead th:nth-child(8)) { font-size: .8rem; }
  table:has(thead th:nth-child(8)) :is(th, td) { padding-inline: .3rem; }
  table:has(thead th:nth-child(8)) tbody th { min-width: 6rem; }
}
@media (min-width: 900px) {
  html { scroll-padding-top: 4.5rem; }
  nav { flex-wrap: wrap; gap: 0 1.1rem; padding: .35rem 0; }
  nav a { padding: .25rem 0; }
}
@media (max-width: 600px) {
  body { padding: 0 .75rem 3rem; font-size: 14px; }
  h1 { font-size: 1.35rem; }
  th, td { padding: .35rem .4rem; }
  table { font-size: .8rem; }
  .scroll { max-height: 75vh; }
  thead { position: sticky; top: 0; z-index: 2; background: var(--paper); }
  button.key { padding: .3rem 0; }
}
@page { margin: 16mm 15mm; }
@media print {
  nav { display: none; }
  body { padding: 0; font-size: 10.5pt; print-color-adjust: exact; }
  header { padding-top: 0; }
  table { font-size: 8.5pt; }
  th:first-child { position: static; }
  .scroll { background: none; }
  .chart svg { max-width: 100%; height: auto; }
  .chart, .scroll, tr, .callout { break-inside: avoid; }
  h2, h3, .lead, label { break-after: avoid; }
  .legend, .scroll, .scroll.tall, pre { max-height: none; }
  .scroll { overflow: visible; }
}
`;
