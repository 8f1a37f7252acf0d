import { GameError, type GameId, type OnlinePlayer, type Outcome } from '../adapter.ts';
import { field, listField, textField } from '../json.ts';
import { oneLine, shareAnId } from '../text.ts';
import { parsePlayerId, playerId, UNKNOWN_ID } from './ids.ts';
import { outcomeOf, type Rcon, STATUS } from './rcon.ts';

const OTHER_GAME =
  'That is a server of Hell Let Loose: Vietnam, whose ids differ. Gatehouse cannot manage it.';

export async function listPlayers(rcon: Rcon): Promise<OnlinePlayer[] | undefined> {
  return listField(await rcon.information('players'), 'players')?.map((row) => {
    const [id, eos] = [parsePlayerId(field(row, 'iD')), textField(row, 'eosId').toLowerCase()];
    // Its frames are the same, but it knows everyone by their EOS id, so a ban on a Steam ID would ban nobody.
    if (id?.value === eos && field(row, 'steamId') !== undefined)
      throw rcon.wire.fail(new GameError('wrong_game', OTHER_GAME));
    const others: GameId[] = /^(?!0+$)[\da-f]{32}$/.test(eos) ? [{ type: 'eos_id', value: eos }] : [];
    return { name: textField(row, 'name'), ids: id ? [id, ...others] : [] };
  });
}

const orderIdOf = ({ ids }: OnlinePlayer): string | undefined => ids.map(playerId).find(Boolean);

/** Undefined when the game gave no player list. */
async function isOnline(rcon: Rcon, player: OnlinePlayer): Promise<boolean | undefined> {
  return (await listPlayers(rcon))?.some(({ ids }) => shareAnId(ids, player.ids));
}

export async function kick(rcon: Rcon, player: OnlinePlayer, reason: string): Promise<Outcome> {
  const PlayerId = orderIdOf(player);
  if (!PlayerId) return { ok: false, error: UNKNOWN_ID };
  const reply = await rcon.run(['KickPlayer', { PlayerId, Reason: oneLine(reason).trim() || 'Kicked' }]);
  // The game gives the same answer for a player who has left as for an order that it did not understand.
  const hadLeft = reply?.status === STATUS.badRequest && (await isOnline(rcon, player)) === false;
  return hadLeft ? { ok: true } : outcomeOf(reply);
}

export async function tell(rcon: Rcon, player: OnlinePlayer, text: string): Promise<Outcome> {
  const PlayerId = orderIdOf(player);
  if (!PlayerId) return { ok: false, error: UNKNOWN_ID };
  // The game may confirm a message to someone who is not there.
  if (!(await isOnline(rcon, player)))
    return { ok: false, error: 'The server did not show the message: the player may have left.' };
  return outcomeOf(await rcon.run(['MessagePlayer', { PlayerId, Message: oneLine(text) }]));
}
