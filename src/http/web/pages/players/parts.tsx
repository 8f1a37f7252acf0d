import { idKey } from '../../../../identifiers/key.ts';
import type { Identifier } from '../../../../identifiers/parse.ts';
import { formatIdentifier } from '../../../../identifiers/parse.ts';
import type { AccountSummary, PlayerSummary } from '../../../../players/list.ts';
import { Badge } from '../../kit/blocks.tsx';
import { useLevel } from '../../kit/context.ts';
import { capitalise } from '../../kit/text.ts';
import { Ago } from '../../kit/time.tsx';
import { playerPath } from '../common/people.ts';

/** Their latest name in game, or else whatever else we know them by. */
export function nameOfPlayer({ accounts, username, discordId }: PlayerSummary): string {
  const id = accounts[0]?.ids[0];
  const inGame = accounts.find(({ name }) => name)?.name;
  return inGame || (username && `@${username}`) || (id ? formatIdentifier(id) : `Discord user ${discordId}`);
}

/** The name of the very account that was asked for, which a member may merely claim beside others. */
export function nameOfNamed(player: PlayerSummary, named: Identifier): string {
  const account = player.accounts.find(({ ids }) => ids.some((id) => idKey(id) === idKey(named)));
  return account ? account.name || formatIdentifier(named) : nameOfPlayer(player);
}

export function LastSeen({ account }: { account: AccountSummary | undefined }) {
  if (account?.online) return <Badge tone="good">Online on {account.lastServerName}</Badge>;
  if (!account?.lastSeenAt) return <span class="soft">Never seen in game</span>;
  return (
    <span>
      <Ago at={account.lastSeenAt} />
      {account.lastServerName && ` on ${account.lastServerName}`}
    </span>
  );
}

/** Each leads to a form, so a slip of the thumb does nothing. */
export function Deeds({ id, name }: { id: Identifier; name: string }) {
  if (!useLevel('moderator')) return null;
  const link = (deed: string, href: string) => (
    <a class={deed === 'Ban' ? 'button risky' : 'button'} href={href} aria-label={`${deed} ${name}`}>
      {deed}
    </a>
  );
  return (
    <div class="deeds">
      {['kick', 'warn', 'watch'].map((deed) => link(capitalise(deed), `${playerPath(id)}/${deed}`))}
      {link('Ban', `/app/bans/new?player=${encodeURIComponent(formatIdentifier(id))}`)}
    </div>
  );
}
