/** Colours, type, and the frame around every page. */
export const BASE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --sunk: #eef0f4; --line: #e0e3e9; --edge: #8b93a1; --raised: #fff; --rim: #cfd4dd; --track: #e7eaef; --thumb: #fff;
  --text: #1a1e26; --soft: #586070; --accent: #3154c4; --on-fill: #fff;
  --good: #156b3c; --good-tint: #e2f4e9; --warn: #80520a; --warn-tint: #fcf0d6;
  --bad: #b0261e; --bad-tint: #fdeae8; --info-tint: #e8edfc;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12151b; --card: #1b1f27; --sunk: #252a35; --line: #2d333f; --edge: #687183; --raised: #252a35; --rim: #3b4352; --track: #1b1f27; --thumb: #333a49;
    --text: #e9ecf1; --soft: #a3abba; --accent: #93adff; --on-fill: #12151b;
    --good: #6fd49a; --good-tint: #183126; --warn: #eec06a; --warn-tint: #362c17;
    --bad: #ff9a90; --bad-tint: #3c211f; --info-tint: #222c4a;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: .9375rem/1.5 Inter, system-ui, sans-serif; overflow-wrap: break-word; }
h1, h2, h3, p, dl, dd, ul, ol, figure { margin: 0; }
h1 { font-size: 1.5rem; line-height: 1.25; letter-spacing: -.015em; overflow-wrap: anywhere; }
h2, h3 { font-size: 1rem; font-weight: 600; }
a { color: var(--accent); text-underline-offset: .15em; }
small, .soft { color: var(--soft); }
small { display: block; font-size: .8125rem; font-weight: 400; }
code { font: .8125rem ui-monospace, monospace; word-break: break-all; user-select: all; }
time { white-space: nowrap; }
h1, .empty p { text-wrap: balance; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
.unseen, .skip:not(:focus) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
.skip:focus { position: fixed; z-index: 3; padding: .5rem 1rem; background: var(--card); }
.icon { flex: none; width: 1.25rem; height: 1.25rem; fill: none; stroke: currentColor; stroke-width: 1.7; stroke-linecap: round; stroke-linejoin: round; }

main, .stack { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; align-content: start; }
main { width: 100%; max-width: 78rem; margin: 0 auto; padding: 1.25rem 1rem 3rem; }
main.narrow { max-width: 38rem; }
.public main:not(.narrow) { max-width: 60rem; }
.heading { display: flex; flex-wrap: wrap; gap: .75rem 1rem; align-items: center; min-height: 2.5rem; justify-content: space-between; }
.heading > :first-child { flex: 1 1 10rem; min-width: 0; }
.lead { margin-top: .25rem; color: var(--soft); }
.back { display: inline-block; margin: -.75rem 0 -.5rem; padding: .75rem 1rem .75rem 0; text-decoration: none; }
.stale main::before { content: "Gatehouse is not answering, so this page may be out of date."; position: sticky; top: .5rem; z-index: 1; padding: .75rem 1rem; border-radius: .5rem; background: var(--warn-tint); color: var(--warn); }

.masthead { display: flex; gap: 1rem; align-items: center; justify-content: space-between; padding: .625rem 1rem; background: var(--card); border-bottom: 1px solid var(--line); }
.public .masthead { justify-content: center; padding: 1rem; }
.brand { display: flex; gap: .5rem; align-items: center; min-width: 0; font-size: 1rem; font-weight: 650; }
.brand .icon { width: 1.5rem; height: 1.5rem; fill: var(--accent); stroke: none; }
.brand span, .whoami { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.whoami a { color: inherit; font-weight: 500; text-decoration: none; }
.masthead nav a, .more summary { display: flex; align-items: center; color: var(--soft); font-weight: 500; text-decoration: none; cursor: pointer; }
.masthead nav [aria-current], .more.current summary { color: var(--accent); }

@media (max-width: 59.99rem) {
  html { scroll-padding-bottom: 5rem; }
  .staff main { padding-bottom: 6rem; }
  .whoami small, .masthead nav .wide-only { display: none; }
  .masthead nav { position: fixed; inset: auto 0 0; z-index: 2; display: flex; background: var(--card); border-top: 1px solid var(--line); }
  .masthead nav > * { flex: 1; }
  .masthead nav > a, .more summary { flex-direction: column; gap: .125rem; padding: .55rem 0 .45rem; font-size: .75rem; }
  .more summary::-webkit-details-marker { display: none; }
  .more div { position: absolute; right: .5rem; bottom: calc(100% + .5rem); width: 12rem; padding: .375rem; background: var(--card); border: 1px solid var(--line); border-radius: .75rem; box-shadow: 0 .5rem 2rem #0003; }
  .more div a { gap: .75rem; padding: .7rem .75rem; }
}
@media (min-width: 60rem) {
  .staff { padding-left: 14rem; }
  main { padding: 2rem 2rem 4rem; }
  .staff .masthead { position: fixed; inset: 0 auto 0 0; width: 14rem; flex-direction: column; align-items: stretch; justify-content: start; padding: 1.5rem .75rem 1rem; border-bottom: 0; border-right: 1px solid var(--line); overflow-y: auto; }
  .staff .brand, .whoami { flex: none; padding: .5rem .75rem; }
  .whoami { margin-top: auto; }
  .masthead nav a { gap: .75rem; margin-bottom: .125rem; padding: .5rem .75rem; border-radius: .5rem; }
  .masthead nav a:hover { background: var(--sunk); }
  .masthead nav a[aria-current] { background: var(--info-tint); }
  .more { display: none; }
}
`;
