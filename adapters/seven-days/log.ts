import type { GameEvent } from '../adapter.ts';
import { holderOf, type Player, toOnlinePlayer } from './players.ts';

// Each pattern is anchored, and takes the ids from before the first character that a player wrote.
const CHAT =
  /^(?:Chat handled by mod '[^']*': )?Chat \(from '(\w+_[^']+)', entity id '\d+', to '\w+'\): '(.*)$/s;
const JOIN =
  /^PlayerSpawnedInWorld \(reason: (?:Join|Enter)Multiplayer, position: [^)]*\): EntityID=\d+, PltfmId='([^']*)', CrossId='([^']*)', OwnerID='[^']*', PlayerName='(.*?)'(?:, ClientNumber='\d+')?$/s;
const BAN_COMMAND = /^Executing command '(\s*ban\s+(?:add|remove)\s.*)' (?:by|from) /is;

/** A chat line or a join. `known` supplies the speaker's other id, and where their name ends. */
export function parseLogEvent(text: string, known: Player[]): GameEvent | undefined {
  const [, platformId, crossId = '', joinedName = ''] = JOIN.exec(text) ?? [];
  if (platformId !== undefined) {
    return { kind: 'joined', player: toOnlinePlayer({ name: joinedName, userIds: [platformId, crossId] }) };
  }
  const [, userId, rest = ''] = CHAT.exec(text) ?? [];
  if (userId === undefined) return undefined;
  const speaker = holderOf(userId, known);
  const nameEnd =
    speaker && rest.startsWith(`${speaker.name}': `) ? speaker.name.length : rest.indexOf("': ");
  const player = toOnlinePlayer({ userIds: [userId], ...speaker, name: rest.slice(0, nameEnd) });
  return nameEnd < 0 || player.ids.length === 0
    ? undefined
    : { kind: 'chat', player, text: rest.slice(nameEnd + 3) };
}

/** The `ban add` or `ban remove` command that a log line echoes. */
export function parseBanEcho(text: string): string | undefined {
  return BAN_COMMAND.exec(text)?.[1];
}
