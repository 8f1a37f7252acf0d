import { isIPv4 } from 'node:net';
import type { Profile } from '../mojang.ts';
import { type MinecraftGame, profileOf } from './game.ts';

/** Ends a command with the game's complaint. */
class Complaint extends Error {}

const DEFAULT_REASON = 'Banned by an operator.';
const TAKEN_BY_ESSENTIALS = ['ban', 'pardon', 'kick', 'list', 'tell'];

/** Runs a console command, and gives its messages joined as RCON joins them: with nothing between. */
export function runCommand(game: MinecraftGame, line: string) {
  const [, word = '', first = '', rest = ''] = /^\/?(\S*) ?("[^"]*"|\S*) ?(.*)$/s.exec(line) ?? [];
  if (game.essentials && TAKEN_BY_ESSENTIALS.includes(word)) return '§cFehler:§4 Spieler nicht gefunden.\n';
  try {
    const messages = COMMANDS.get(game.paper ? word.replace(/^minecraft:/, '') : word)?.(game, first, rest);
    const unknown = ['Unknown or incomplete command. See below for error', `${line}<--[HERE]`];
    return messages?.join('') ?? unknown.join(game.paper ? '\n' : '');
  } catch (error) {
    if (error instanceof Complaint) return error.message;
    throw error;
  }
}

function selected(game: MinecraftGame, selector: string) {
  if (/^@[ae]/.test(selector)) return [...game.online];
  return selector.startsWith('@s') ? [] : game.online.slice(0, 1);
}

function message(game: MinecraftGame, text: string) {
  if (text.length > 256)
    throw new Complaint(`Chat message was too long (${text.length} > maximum 256 characters)`);
  if (/@[aenprs]\[(?!\])/.test(text))
    throw new Complaint(`Expected value for option${text.slice(-10)}<--[HERE]`);
  return text.replace(/@[aenprs]/g, (selector) =>
    selected(game, selector)
      .map(({ name }) => name)
      .join(', '),
  );
}

/** For commands that take absent players too. Quotes are part of the name. */
function profiles(game: MinecraftGame, target: string): Profile[] {
  if (target.startsWith('@')) return present(game, target).map(profileOf);
  const profile = game.userCache.byName(target);
  if (!profile) throw new Complaint('That player does not exist');
  return [profile];
}

function present(game: MinecraftGame, target: string) {
  if (target.startsWith('*')) throw new Complaint(`Invalid name or UUID${target}<--[HERE]`);
  const name = target.replace(/^"(.*)"$/, '$1').toLowerCase();
  const players = target.startsWith('@')
    ? selected(game, target)
    : game.online.filter((player) => player.name.toLowerCase() === name).slice(0, 1);
  if (players.length === 0) throw new Complaint('No player was found');
  return players;
}

const orElse = (messages: string[], complaint: string) => (messages.length > 0 ? messages : [complaint]);

/** The game keeps its rows in a hash map, so a new row can come anywhere. */
const inHashOrder = <Row>(rows: Row[], keyOf: (row: Row) => string) =>
  rows
    .map((row) => ({
      row,
      hash: [...keyOf(row).slice(-4)].reduce((sum, c) => (sum * 31 + c.charCodeAt(0)) % 13, 0),
    }))
    .sort((a, b) => a.hash - b.hash)
    .map(({ row }) => row);

function whitelist(game: MinecraftGame, action: string, target: string) {
  if (action === 'list') {
    const names = [...game.whitelist.values()].map(({ name }) => name);
    if (names.length === 0) return ['There are no whitelisted players'];
    return [`There are ${names.length} whitelisted player(s): ${names.join(', ')}`];
  }
  if (action === 'on' || action === 'off') {
    const already = game.whitelistOn === (action === 'on');
    game.whitelistOn = action === 'on';
    return [`Whitelist is ${already ? 'already' : 'now'} turned ${action}`];
  }
  if (action !== 'add' && action !== 'remove') return undefined;
  const changed = profiles(game, target).filter((profile) => game.setWhitelisted(profile, action === 'add'));
  return action === 'add'
    ? orElse(
        changed.map(({ name }) => `Added ${name} to the whitelist`),
        'Player is already whitelisted',
      )
    : orElse(
        changed.map(({ name }) => `Removed ${name} from the whitelist`),
        'Player is not whitelisted',
      );
}

type Command = (game: MinecraftGame, first: string, rest: string) => string[] | undefined;

const COMMANDS = new Map(
  Object.entries<Command>({
    whitelist,
    ban(game, target, text) {
      const reason = message(game, text) || DEFAULT_REASON;
      const fresh = profiles(game, target).filter(({ uuid }) =>
        game.paper ? !game.banOn({ name: '', uuid }) : !game.bans.has(uuid),
      );
      for (const player of fresh) game.addBan({ player, reason, source: 'Rcon' });
      return orElse(
        fresh.map(({ name }) => `Banned ${name}: ${reason}`),
        'Nothing changed. The player is already banned',
      );
    },
    pardon(game, target) {
      const freed = profiles(game, target).filter(({ uuid }) => game.removeBan(uuid));
      return orElse(
        freed.map(({ name }) => `Unbanned ${name}`),
        "Nothing changed. The player isn't banned",
      );
    },
    'ban-ip'(game, ip, text) {
      const reason = message(game, text) || DEFAULT_REASON;
      if (!isIPv4(ip)) return ['Invalid IP address or unknown player'];
      if (game.ipBans.has(ip)) return ['Nothing changed. That IP is already banned'];
      const names = game.addBan({ ip, reason, source: 'Rcon' }).map(({ name }) => name);
      const affects =
        names.length > 0 ? `This ban affects ${names.length} player(s): ${names.join(', ')}` : '';
      return [`Banned IP ${ip}: ${reason}`, affects];
    },
    'pardon-ip'(game, ip) {
      if (!isIPv4(ip)) return ['Invalid IP address'];
      return [game.removeBan(ip) ? `Unbanned IP ${ip}` : "Nothing changed. That IP isn't banned"];
    },
    banlist(game, which) {
      const all = [
        ...(which === 'ips' ? [] : game.rowsOf(game.bans)),
        ...(which === 'players' ? [] : game.rowsOf(game.ipBans)),
      ];
      const rows = inHashOrder(all, ({ player, ip = '' }) => player?.uuid ?? ip).map(
        ({ player, ip, source, reason = DEFAULT_REASON }) =>
          `${player?.name ?? ip} was banned by ${source}: ${reason}`,
      );
      return rows.length > 0 ? [`There are ${rows.length} ban(s):`, ...rows] : ['There are no bans'];
    },
    kick(game, target, text) {
      const reason = message(game, text) || 'Kicked by an operator';
      const players = present(game, target);
      for (const player of players) game.kick(player, reason);
      return players.map(({ name }) => `Kicked ${name}: ${reason}`);
    },
    tell(game, target, typed) {
      const text = message(game, typed);
      const players = present(game, target);
      for (const player of players) game.told.push({ player, text });
      // Whether a whisper is confirmed is not known, so the two kinds of server differ.
      return game.paper ? [] : players.map(({ name }) => `You whisper to ${name}: ${text}`);
    },
    list(game, detail) {
      const rows = game.online.map(({ name, uuid }) => (detail === 'uuids' ? `${name} (${uuid})` : name));
      return [`There are ${rows.length} of a max of 20 players online: ${rows.join(', ')}`];
    },
  }),
);
