import type { Actor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { parseIdentifier } from '../identifiers/parse.ts';
import { oneLine, shorten } from '../platform/text.ts';
import { dropUnseen } from '../platform/unseen.ts';
import { lookUpId } from './queries.ts';
import { type Candidate, playersNamed } from './suggest.ts';

const MEMBER = 'Discord member, with all their ids';
/** The last label in a text: all before its state, its state, its id, and what was typed after it. */
const LABEL = new RegExp(`^(.*)(?:^| )· (online(?: on [^·]+)?|offline|${MEMBER}) · ([^\\s,;]+)(.*)$`, 's');
/** A name that is cut short keeps at least this many characters. */
const NAME_KEPT = 12;
const FORMER_NAME = / \(was [^()]*\)$/;

/** `Bob · online on EU 1 · 7656…`. The name gives way, so that the id is always whole. */
export function playerLabel(
  { name, formerName, value, discordId, onlineOn }: Candidate,
  max: number,
): string {
  const offline = discordId ? MEMBER : 'offline';
  const states = onlineOn ? [`online on ${onlineOn.replaceAll('·', '.')}`, 'online'] : [offline];
  const ends = states.map((state) => ` · ${state} · ${discordId ?? value}`);
  const end = ends.find(({ length }) => length + NAME_KEPT < max) ?? ends.at(-1) ?? '';
  const room = max - end.length - oneLine(name).length - ' (was )'.length;
  // Without these marks, a former name cannot pass for another player when the label is read back.
  const former = oneLine(formerName?.replace(/[(),;·]/g, ' ') ?? '');
  if (name && former && room >= NAME_KEPT) return `${oneLine(name)} (was ${shorten(former, room)})${end}`;
  return `${shorten(oneLine(name), Math.max(NAME_KEPT + 1, max - end.length))}${end}`.trim();
}

/** The text with each label in it replaced by its id. The name and the state may have changed since. */
export async function readPlayerLabels(app: App, actor: Actor, typed: string): Promise<string> {
  if (!LABEL.test(typed)) return typed;
  const seen = await view(app, actor, 'viewer');
  // A player can take a label with someone else's id as their name.
  if ((await playersNamed(seen, typed)).length > 0) return typed;
  return replaceLabels(seen, typed);
}

async function replaceLabels(seen: View, text: string): Promise<string> {
  const [, head = '', state, id = '', rest] = LABEL.exec(text) ?? [];
  const value = state === MEMBER ? `<@${id}>` : id;
  const parsed = parseIdentifier(value);
  if (!parsed.ok) return text;
  const name = (await lookUpId(seen.db, seen.org.id, parsed.identifier))?.name;
  return `${await beforeName(seen, head, oneLine(dropUnseen(name ?? '')))}${value}${rest}`;
}

/** The other players of a list. A name can hold commas and ids of its own, so it is found by what we know it to be. */
async function beforeName(seen: View, head: string, name: string): Promise<string> {
  const upToName = [head.replace(FORMER_NAME, ''), head].find((text) => name && text.endsWith(name));
  if (upToName) return replaceLabels(seen, upToName.slice(0, -name.length));
  const cutFrom = name && head.endsWith('…') ? head.indexOf(name.slice(0, NAME_KEPT - 1)) : -1;
  if (cutFrom >= 0) return replaceLabels(seen, head.slice(0, cutFrom));
  const others = await replaceLabels(seen, head.slice(0, head.lastIndexOf(',') + 1));
  return others.split(',').some((part) => parseIdentifier(part).ok) ? `${others} ` : '';
}
