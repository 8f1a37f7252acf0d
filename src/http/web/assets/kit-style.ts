/** The components of `kit/`. */
export const KIT_STYLE = `
.card { display: grid; grid-template-columns: minmax(0, 1fr); gap: .875rem; align-content: start; padding: 1rem; background: var(--card); border: 1px solid var(--line); border-radius: .75rem; }
.card > header { display: flex; flex-wrap: wrap; gap: .25rem 1rem; align-items: baseline; justify-content: space-between; }
.columns { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; }
.prose { white-space: pre-line; overflow-wrap: anywhere; }
.good { --dot: #2e9e5b; --tone: var(--good); --tint: var(--good-tint); }
.warn { --dot: #e09a1a; --tone: var(--warn); --tint: var(--warn-tint); }
.bad { --dot: #e0483d; --tone: var(--bad); --tint: var(--bad-tint); }
.info { --dot: var(--accent); --tone: var(--accent); --tint: var(--info-tint); }
.plain { --dot: var(--edge); --tone: var(--soft); --tint: var(--sunk); }
.badge { display: inline-block; padding: .1rem .55rem; border-radius: .75rem; background: var(--tint); color: var(--tone); font-size: .8125rem; font-weight: 500; }
.badges { display: flex; flex-wrap: wrap; gap: .25rem; }
.notice { padding: .75rem 1rem; border-radius: .5rem; background: var(--tint); color: var(--tone); white-space: pre-line; overflow-wrap: anywhere; }
.empty { padding: 1.5rem 1rem; text-align: center; }
.empty p { max-width: 28rem; margin: .25rem auto 0; color: var(--soft); }
.facts { display: grid; gap: .625rem; }
.facts > div { display: grid; grid-template-columns: 6rem minmax(0, 1fr); gap: .5rem; }
.facts dt { color: var(--soft); }
.facts dd { overflow-wrap: anywhere; }
.rows { padding: 0; list-style: none; }
.rows > li { padding: .625rem 0; border-top: 1px solid var(--line); overflow-wrap: anywhere; }
.rows > li:first-child { padding-top: 0; border-top: 0; }
.rows > li:last-child { padding-bottom: 0; }
.spread { display: flex; gap: .75rem; align-items: center; justify-content: space-between; }
.spread > :last-child:not(:first-child) { flex: none; }
.tabs { display: flex; flex-wrap: wrap; gap: .125rem; padding: .1875rem; border-radius: .625rem; background: var(--track); }
.tabs a { flex: 1 0 auto; padding: .5rem .9rem; border-radius: .45rem; color: var(--soft); font-weight: 500; text-align: center; text-decoration: none; }
.tabs a:hover { color: var(--text); }
.tabs a[aria-current] { background: var(--thumb); color: var(--text); box-shadow: 0 1px 2px #0002; }
.tabs.small { gap: .375rem; padding: 0; background: none; }
.tabs.small a { flex: none; padding: .45rem .75rem; border-radius: 2rem; background: var(--sunk); font-size: .8125rem; }
.tabs.small a[aria-current] { background: var(--accent); color: var(--on-fill); box-shadow: none; }

button, .button { display: inline-flex; align-items: center; justify-content: center; min-height: 2.75rem; padding: .35rem 1rem; border: 1px solid var(--rim); border-radius: .5rem; background: var(--raised); color: var(--text); box-shadow: 0 1px 1px #0000000d; font: inherit; font-weight: 500; text-decoration: none; cursor: pointer; }
button:hover, .button:hover { border-color: var(--edge); }
:is(button, .button).primary { border-color: transparent; background: var(--accent); color: var(--on-fill); }
:is(button, .button).danger { border-color: transparent; background: var(--bad); color: var(--on-fill); }
:is(button, .button).risky { color: var(--bad); }
:is(button, .button).quiet { border-color: transparent; background: none; box-shadow: none; color: var(--soft); }
.buttons { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; }
.choices { flex-direction: column; align-items: stretch; overflow-wrap: anywhere; }
.choices button:not(.quiet) { display: block; padding-block: .5rem; text-align: left; }
input, select, textarea { width: 100%; min-width: 0; min-height: 2.75rem; padding: .4rem .7rem; border: 1px solid var(--edge); border-radius: .5rem; background: var(--card); color: inherit; font: inherit; font-size: 1rem; }
select { appearance: none; padding-right: 2rem; text-overflow: ellipsis; background: linear-gradient(45deg, transparent 50%, var(--soft) 50%) right 1.1rem center / .3rem .3rem no-repeat, linear-gradient(-45deg, transparent 50%, var(--soft) 50%) right .8rem center / .3rem .3rem no-repeat, var(--card); }
option { background: var(--card); }
::placeholder { color: var(--soft); }
textarea { display: block; resize: vertical; }
:is(input:not([type=checkbox]), select, textarea):focus-visible { outline-offset: -1px; }
[aria-invalid] { border-color: var(--bad); outline-color: var(--bad); }
.fields { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; }
.field { display: grid; grid-template-columns: minmax(0, 1fr); gap: .25rem; align-content: start; }
.field label { font-weight: 500; }
.boxes { display: grid; grid-template-columns: repeat(auto-fill, minmax(8.5rem, 1fr)); gap: .25rem .5rem; font-size: .875rem; }
.boxes label { font-weight: 400; }
.fault { color: var(--bad); white-space: pre-line; overflow-wrap: anywhere; }
.check { gap: 0; }
.check label { display: flex; gap: .625rem; align-items: center; min-height: 2rem; cursor: pointer; }
.check input { flex: none; width: 1.125rem; height: 1.125rem; min-height: 0; margin: 0; accent-color: var(--accent); }
.check small { padding-left: 1.75rem; }
.inline { display: flex; flex-wrap: wrap; gap: .5rem; align-items: end; }
.inline .field { flex: 1 1 9rem; }
.inline:has(.fault) .field { flex-basis: 100%; }
.fold > summary { display: flex; gap: .625rem; align-items: center; margin: -.625rem 0; padding: .625rem 0; color: var(--accent); font-weight: 500; cursor: pointer; }
.fold > summary::-webkit-details-marker { display: none; }
.fold > summary::before { content: ""; flex: none; width: .4rem; height: .4rem; margin: 0 .125rem; border: solid; border-width: 2px 2px 0 0; rotate: 45deg; }
.fold[open] > summary { margin-bottom: .125rem; }
.fold[open] > summary::before { rotate: 135deg; }
.fold > .fields { max-width: 36rem; }
.card > * + .fold { padding-top: .875rem; border-top: 1px solid var(--line); }
.card > .fold + .inline { padding-top: .875rem; border-top: 1px solid var(--line); }
.search { display: flex; flex-wrap: wrap; gap: .5rem; }
.search input { flex: 100 1 18rem; }
.search select { flex: 1 1 6rem; width: auto; }
.pager { display: flex; gap: .5rem; }
.pager [rel=next] { margin-left: auto; }

table { width: 100%; border-collapse: collapse; }
td.title { font-weight: 500; }
td.title a { text-decoration: none; }
td.title a:hover { text-decoration: underline; }
td.actions > div { display: flex; flex-wrap: wrap; gap: .375rem; }
@media (max-width: 47.99rem) {
  form:not(.inline) > .buttons:not(.choices) > button, .narrow .card > .buttons > .button { flex: 1; }
  .search input { flex-basis: 12rem; }
  .search select { order: 1; flex-basis: 40%; }
  table, tbody, td { display: block; }
  thead { display: none; }
  tr { position: relative; display: grid; grid-template-columns: minmax(0, 1fr); gap: .25rem; padding: .875rem 0; border-top: 1px solid var(--line); }
  tr:first-child { padding-top: 0; border-top: 0; }
  tr:last-child { padding-bottom: 0; }
  td { padding: 0; overflow-wrap: anywhere; }
  td:has(> div:empty) { display: none !important; }
  td[data-label] { display: grid; grid-template-columns: 6rem minmax(0, 1fr); gap: .5rem; }
  td[data-label]::before { content: attr(data-label); color: var(--soft); }
  td.actions { padding-top: .25rem; }
  tr:has(td.aside) { grid-template-columns: minmax(0, 1fr) fit-content(45%); column-gap: .75rem; }
  tr:has(td.aside) > :not(.title, .aside) { grid-column: 1 / -1; }
  td.aside { grid-area: 1 / 2; color: var(--soft); font-size: .875rem; text-align: right; }
  td.select { position: absolute; top: .25rem; right: -.75rem; }
  tr:first-child td.select { top: -.625rem; }
  td.select label { padding: 0 .75rem; min-height: 2.75rem; }
  td.select + td { padding-right: 2rem; }
}
@media (min-width: 48rem) {
  .card { padding: 1.25rem; }
  button, .button, input, select { min-height: 2.375rem; font-size: inherit; }
  textarea { font-size: inherit; }
  .search select { flex-basis: 10rem; }
  th { padding: 0 1rem .5rem 0; color: var(--soft); font-size: .8125rem; font-weight: 500; text-align: left; white-space: nowrap; }
  td { padding: .625rem 1rem .625rem 0; border-top: 1px solid var(--line); }
  td > div { max-width: 34rem; }
  .tabs { justify-self: start; }
  .tabs a { padding-block: .3rem; }
  td.wide, td.title { min-width: 9rem; overflow-wrap: anywhere; }
  td .badges { max-width: 30rem; }
  tr > :last-child { padding-right: 0; }
  tr:last-child td { padding-bottom: 0; }
  td.select { width: 2rem; }
  td.actions > div { flex-wrap: nowrap; justify-content: end; max-width: none; }
  td.actions :is(button, .button) { min-height: 2rem; padding: .15rem .7rem; white-space: nowrap; }
}
@media (min-width: 72rem) {
  td.title:has(.id) { min-width: 12.5rem; }
  .columns { grid-template-columns: minmax(0, 8fr) minmax(0, 5fr); }
}
`;
