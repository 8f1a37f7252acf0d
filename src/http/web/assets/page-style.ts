/** What only one or two pages have. */
export const PAGE_STYLE = `
.figures { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: .75rem; }
.figures .card { gap: 0; padding: .875rem 1rem; color: var(--soft); text-decoration: none; }
.figures .card:hover { border-color: var(--edge); }
.figures strong { color: var(--text); font-size: 1.75rem; font-weight: 600; line-height: 1.3; }
.halves { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; }
.marked { display: flex; gap: .625rem; }
.marked::before { content: ""; flex: none; width: .5rem; height: .5rem; margin-top: .47rem; border-radius: 50%; background: var(--dot); }
.marked > div { flex: 1; min-width: 0; }

.plot { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: .375rem .625rem; color: var(--soft); font-size: .75rem; }
.plot svg { width: 100%; height: 10rem; overflow: visible; }
.plot svg * { vector-effect: non-scaling-stroke; }
.plot .up { display: flex; flex-direction: column; justify-content: space-between; margin: -.55rem 0; text-align: right; }
.plot .along { grid-column: 2; display: flex; justify-content: space-between; }
.plot .grid { stroke: var(--line); }
.plot rect { fill: var(--accent); }
.plot .line { fill: none; stroke: var(--accent); stroke-width: 1.75; stroke-linecap: round; stroke-linejoin: round; }
.plot .area { fill: var(--accent); opacity: .12; }

.selection { display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; margin-top: .875rem; padding-top: .875rem; border-top: 1px solid var(--line); background: var(--card); }
form:has(:checked) .selection { position: sticky; bottom: 3.5rem; padding-bottom: .875rem; }
.progress > :not(:last-child) { display: none; }
.field [type=number] { max-width: 9rem; }
::file-selector-button { margin-right: .75rem; padding: .2rem .7rem; border: 0; border-radius: .375rem; background: var(--info-tint); color: var(--accent); font: inherit; font-weight: 500; cursor: pointer; }
.quote { padding: .75rem 1rem; border-left: 3px solid var(--accent); border-radius: 0 .5rem .5rem 0; background: var(--sunk); }
.counts a { white-space: nowrap; }
.marked .title { font-weight: 500; }
.badge.absent { background: none; color: var(--soft); outline: 1px dashed var(--edge); outline-offset: -1px; }
.lead .badges { margin-top: .375rem; }
a.badge { text-decoration: none; }

@media (max-width: 47.99rem) {
  .heading .buttons:has(.deeds, .button + .button) { width: 100%; }
  .heading .buttons > .button { flex: 1 0 auto; }
  .deeds { display: flex; flex: 1; gap: .375rem; }
  .deeds > * { flex: 1; padding-inline: .5rem; }
}
@media (min-width: 48rem) {
  .figures { grid-template-columns: repeat(4, minmax(0, 1fr)); gap: 1rem; }
  .halves { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  .deeds { display: flex; gap: .375rem; }
}
@media (min-width: 60rem) {
  form:has(:checked) .selection { bottom: 0; }
}
`;
