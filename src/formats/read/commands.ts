/** Tells a console command from a name that stands before an id. */

/** How the well-known commands of games, their plugins and chat bots start. */
const KNOWN =
  /^(?:[>$\]] ?)?(?:[/!][a-z]|(?:sm|amx|css|ulx|ma|mp|sv)_[a-z]|(?:oxide|carbon|global|server|[oc])\.[a-z]+ |admin(?:ban|kick|warn|force|add|remove|un)[a-z]* |(?:un|add|remove|del|temp|perma?)-?(?:ban|vip|admin|owner|moderator|mute|id|ip)[a-z-]* |(?:ban|kick|whitelist|blacklist)-?(?:id|ip|add|del|remove)? |(?:owner|moderator|skipqueue|vip)(?:id|add|del) |(?:admin|vip|reservedslots?) (?:add|remove) |(?:pardon|mute|warn|gag|op|deop|add|remove|delete|del|say|give|grant|revoke|teleport|tp|kill|ulx|rcon|echo|exec) )/i;
const VERB =
  'ban|kick|pardon|mute|gag|silence|warn|slay|slap|jail|freeze|spectate|teleport|whitelist|allowlist|blacklist|allow|deny|add|remove|delete|del|set|give|grant|revoke|promote|demote|reserve';
const PART =
  '[_.-]|un|dis|temp|perma?|force|player|user|client|steam|net|id|ip|by|to|from|vip|admin|owner|mod|moderator|member|group|role|rank|slot|list|chat|voice|wl';
/** A word built of nothing but the words of commands, such as `KickPlayer` or `unwhitelist`, but not `Banana`. */
const COMPOUND = new RegExp(`^(?:${PART})*(?:${VERB})(?:${VERB}|${PART})*(?:$|tojoin)`, 'i');
/** Squad's `AdminSlomo`, or a plugin's `inventory.giveto` or `zm_unban`. Case keeps most names out. */
const PREFIXED = new RegExp(`^(?:Admin[A-Z]|[a-z]+[._](?:un)?(?:${VERB})(?:${PART})*$)`);
const CONSOLE = /^(?:admincheat|lp|luckperms|sudo)$/i;
const SUBCOMMAND = /^(?:add|remove|del|delete|set|grant|revoke|unban)$/;
const PROMPT = /^[>$\]"'`*.?]{1,4} ?/;
const LONGEST_WORD = 40;

const UNBAN =
  /^\S*(?:un-?ban|pardon|(?:remove|del|delete)-?(?:ban|id|ip))|^\S*(?:ban|blacklist)\S*[ .-]?(?:remove|del|delete) |^\S+ unban |^(?:remove|del|delete) /i;
const REMOVAL = /^\S*(?:remove|del(?:ete)?\b)|^\S+ (?:remove|del|delete) /i;

export function looksLikeCommand(line: string): boolean {
  const words = line
    .slice(0, 200)
    .replace(PROMPT, '')
    .split(/[\s:(]+/);
  const [first = '', second = ''] = words.map((word) => word.slice(0, LONGEST_WORD));
  return (
    KNOWN.test(words.join(' ')) ||
    [COMPOUND, PREFIXED, CONSOLE].some((pattern) => pattern.test(first)) ||
    SUBCOMMAND.test(second) ||
    (/^[a-z]+$/.test(first) && second.length > 5 && COMPOUND.test(second))
  );
}

/** Whether the line is a command that lifts a ban, which `whitelist remove` is not. */
export function unbans(line: string): boolean {
  return looksLikeCommand(line) && UNBAN.test(line.slice(0, 200));
}

/** Whether the line is a command that takes a player off a list other than the bans. */
export function removesMember(line: string): boolean {
  return looksLikeCommand(line) && REMOVAL.test(line) && !/^\S*(?:ban|blacklist|mute|gag)/i.test(line);
}
