import { createHash } from 'node:crypto';
import { html, raw } from 'hono/html';

const STYLE = `
:root { color-scheme: light dark; --page: #f3f4f6; --card: #fff; --text: #1b1e24; --soft: #565d6b; --line: #dfe2e7; --good: #17753f; --bad: #b3261e; }
@media (prefers-color-scheme: dark) {
  :root { --page: #15171c; --card: #20232b; --text: #eceef2; --soft: #a8afbd; --line: #363b47; --good: #5fd08c; --bad: #ff8f85; }
}
* { box-sizing: border-box; }
body { margin: 0; padding: min(12vh, 7vw) 1rem 1rem; background: var(--page); color: var(--text); font: 1rem/1.5 system-ui, sans-serif; }
main { max-width: 27rem; margin: auto; padding: 1.75rem 1.5rem; background: var(--card); border-radius: .75rem; border-top: .3rem solid var(--bad); overflow-wrap: anywhere; }
main.good { border-color: var(--good); }
h1 { margin: 0; font-size: 1.35rem; line-height: 1.25; }
p { margin: 1rem 0 0; }
dl { margin: 1.25rem 0 0; border-bottom: 1px solid var(--line); }
dt { padding-top: .6rem; border-top: 1px solid var(--line); color: var(--soft); font-size: .85rem; }
dd { margin: 0; padding-bottom: .6rem; font-weight: 600; }
`;

/** A sign-in page's address holds a secret, so the page is not cached and sends no referrer. */
export const PAGE_HEADERS = {
  'Content-Security-Policy': `default-src 'none'; style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`,
  'Cache-Control': 'no-store',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'X-Robots-Tag': 'noindex',
};

/** Every field is plain text, which `renderPage` escapes. */
export interface ResultPage {
  good: boolean;
  title: string;
  facts?: [label: string, value: string][];
  paragraphs: string[];
}

export function renderPage({ good, title, facts, paragraphs }: ResultPage): ReturnType<typeof html> {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Gatehouse</title>
<style>${raw(STYLE)}</style>
</head>
<body>
<main class="${good ? 'good' : 'bad'}">
<h1>${title}</h1>
${facts && html`<dl>${facts.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`}
${paragraphs.map((text) => html`<p>${text}</p>`)}
</main>
</body>
</html>
`;
}
