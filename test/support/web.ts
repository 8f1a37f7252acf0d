import type { Member } from './discord/index.ts';
import { buttonsIn } from './discord/model/message-view.ts';
import type { World } from './world.ts';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };
const decode = (html: string) => html.replace(/&(amp|lt|gt|quot|#39);/g, (_all, name) => ENTITIES[name]);
const attribute = (tag: string, name: string) => {
  const value = new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1];
  return value === undefined ? undefined : decode(value);
};

type Values = Record<string, string | string[]>;

export interface WebPage {
  status: number;
  headers: Headers;
  /** Where it ended up, after redirects. */
  path: string;
  html: string;
  /** What a reader sees of the page's main part. */
  text: string;
  /** Fills in the form that has a button with this label, and presses it. Other fields go as the page has them. */
  press(label: string, values?: Values): Promise<WebPage>;
}

/** A browser with no JavaScript: it keeps cookies, follows redirects and sends forms. */
export class WebClient {
  readonly cookies = new Map<string, string>();
  readonly #origin: string;

  constructor(origin: string) {
    this.#origin = origin;
  }

  get = (path: string) => this.send(path, {});

  post(path: string, values: Values | FormData = {}, headers: Record<string, string> = {}) {
    const body = values instanceof FormData ? values : withValues(new URLSearchParams(), values);
    return this.send(path, { method: 'POST', body, headers: { origin: this.#origin, ...headers } });
  }

  async send(path: string, init: RequestInit): Promise<WebPage> {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const url = new URL(path, this.#origin);
    const response = await fetch(url, { ...init, redirect: 'manual', headers: { cookie, ...init.headers } });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    const html = await response.text();
    const location = response.headers.get('location');
    if (location?.startsWith('/')) return this.get(location);
    const main = /<main.*<\/main>/s.exec(html)?.[0] ?? html;
    return {
      status: response.status,
      headers: response.headers,
      path: url.pathname + url.search,
      html,
      text: decode(main.replace(/<[^>]+>/g, ' ').replace(/\s+/g, ' ')).trim(),
      press: (label, values = {}) => {
        const { action, fields } = formWith(html, label);
        const body = withValues(fields, values);
        return this.send(action, { method: 'POST', body, headers: { origin: this.#origin } });
      },
    };
  }
}

function withValues(fields: URLSearchParams, values: Values) {
  for (const [name, given] of Object.entries(values)) {
    fields.delete(name);
    for (const value of [given].flat()) fields.append(name, value);
  }
  return fields;
}

/** What a browser would send, in the page's order, if the first button whose label starts so were pressed. */
function formWith(html: string, label: string) {
  for (const form of html.match(/<form method="post".*?<\/form>/gs) ?? []) {
    const controls = [...form.matchAll(/(<input[^>]*>)|(<(button|textarea|select)[^>]*>)(.*?)<\/\3>/gs)];
    const pressed = controls.find(
      ([, , , kind, inner]) => kind === 'button' && decode(inner).startsWith(label),
    );
    if (!pressed) continue;
    const fields = new URLSearchParams();
    for (const control of controls) {
      const [, input, opening, kind, inner] = control;
      const tag = input ?? opening;
      const name = attribute(tag, 'name');
      if (!name || (kind === 'button' && control !== pressed)) continue;
      if (attribute(tag, 'type') === 'checkbox' && !/ checked/.test(tag)) continue;
      const option =
        kind === 'select' && (/<option[^>]* selected[^>]*>/.exec(inner) ?? /<option[^>]*>/.exec(inner));
      fields.append(
        name,
        kind === 'textarea' ? decode(inner) : (attribute(option ? option[0] : tag, 'value') ?? ''),
      );
    }
    return { action: attribute(pressed[2], 'formaction') ?? attribute(form, 'action') ?? '', fields };
  }
  throw new Error(
    `No form has a button "${label}" in: ${html.replace(/<[^>]+>/g, ' ').replace(/\s+/g, ' ')}`,
  );
}

export async function dashboardLink(member: Member) {
  const reply = await member.run('dashboard');
  const url = buttonsIn(reply.components).find((button) => button.url)?.url;
  if (!url) throw new Error(`No link was given: ${reply.text}`);
  return url;
}

/** Runs `/dashboard` and follows its link, as a member would. */
export async function signIn(world: World, member: Member = world.owner) {
  const client = new WebClient(world.url);
  await (await client.get(new URL(await dashboardLink(member)).pathname)).press('Sign in');
  return client;
}
