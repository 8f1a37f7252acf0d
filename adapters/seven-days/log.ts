import type { GameEvent } from '../adapter.ts';
import { holderOf, type Player, toOnlinePlayer } from './players.ts';
import { fromUserIds } from './syntax.ts';

// Each pattern is anchored, and takes the ids from before the first character that a player wrote.
const CHAT =
  /^(?:Chat handled by mod '[^']*': )?Chat \(from '(\w+_[^']+)', entity id '\d+', to '\w+'\): (.*)$/s;
/** V1.0 and V1.1 log the text alone. Other versions put the speaker's name first. */
const NAMED = /^'(.*?)': (.*)$/s;
const JOIN =
  /^PlayerSpawnedInWorld \(reason: (?:Join|Enter)Multiplayer, position: [^)]*\): EntityID=\d+, PltfmId='([^']*)', CrossId='([^']*)', OwnerID='[^']*', PlayerName='(.*?)'(?:, ClientNumber='\d+')?$/s;
const ECHO = /^Executing command '(.*)' (?:by|from) /s;
const BAN_COMMAND = /^\s*ban\s+(?:add|remove)\s/i;
const ADMIN_COMMAND = /^\s*admin\s+(add|remove)\s+"?([^\s"]*)/i;
const TOKEN_COMMAND = /^getgamepref gatehouse-([\da-f]{32})$/;

/** Asks for a setting that does not exist, which does nothing but appear in the log. */
export const tokenCommand = (token: string): string => `getgamepref gatehouse-${token}`;

/** A chat line or a join. `known` supplies the speaker's other id, and where their name ends. */
export function parseLogEvent(text: string, known: Player[]): GameEvent | undefined {
  const [, platformId, crossId = '', joinedName = ''] = JOIN.exec(text) ?? [];
  if (platformId !== undefined) {
    return { kind: 'joined', player: toOnlinePlayer({ name: joinedName, userIds: [platformId, crossId] }) };
  }
  const [, userId, rest = ''] = CHAT.exec(text) ?? [];
  if (userId === undefined) return undefined;
  const speaker = holderOf(userId, known);
  const { name, said } = splitChat(rest, speaker?.name);
  const player = toOnlinePlayer({ userIds: [userId], ...speaker, name });
  return player.ids.length === 0 ? undefined : { kind: 'chat', player, text: said };
}

/** A player can type what looks like a name, so the player list's wins. With neither, the name is empty. */
function splitChat(rest: string, listedName: string | undefined): { name: string; said: string } {
  const prefix = `'${listedName}': `;
  if (listedName !== undefined && rest.startsWith(prefix))
    return { name: listedName, said: rest.slice(prefix.length) };
  const [, name = '', said = rest] = NAMED.exec(rest) ?? [];
  return { name: listedName ?? name, said };
}

/** The command that a log line says is being run, from any console. */
export function parseEcho(text: string): string | undefined {
  return ECHO.exec(text)?.[1];
}

/** What a command means for us when somebody else runs it. */
export function commandEvent(command: string): GameEvent | undefined {
  if (BAN_COMMAND.test(command)) return { kind: 'bans_changed' };
  const token = TOKEN_COMMAND.exec(command)?.[1];
  if (token) return { kind: 'token_seen', token };
  const [, verb, target = ''] = ADMIN_COMMAND.exec(command) ?? [];
  if (!verb) return undefined;
  const [removed] = verb.toLowerCase() === 'remove' ? fromUserIds([target]) : [];
  return { kind: 'admins_changed', ...(removed && { removed }) };
}
