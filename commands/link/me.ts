import type { Button } from '../../src/access/outbox/message.ts';
import { defineCommand } from '../../src/discord/command.ts';
import { getOwnProfile, type OwnProfile, type SeedingProgress } from '../../src/linking/profile.ts';
import { appealButtons, ownBansText } from '../../src/linking/wording.ts';
import { LINK_BUTTON } from '../../src/orgs/greetings.ts';
import { bold, lines } from '../../src/platform/markdown.ts';
import { plural } from '../../src/platform/text.ts';
import { accountLine, groupsLine, serverLines } from '../../src/whitelist/standing-lines.ts';

export const me = defineCommand({
  name: 'me',
  description: 'See your linked accounts, your bans, and where you are whitelisted',
  level: 'member',
  async run({ app, actor }) {
    const profile = await getOwnProfile(app, actor);
    const { org, accounts, bans, groups, servers, seeding } = profile;
    return {
      text: lines(
        ownBansText(bans, org),
        servers.length > 0 ? serverLines(profile) : 'This community has no game servers yet.',
        '',
        accounts.length > 0 ? accounts.map(accountLine) : '🎮 You have no linked game account.',
        groupsLine(groups),
        seeding && seedingLine(seeding),
        groups.length === 0 && '-# A linked Discord role puts you in a group, and so can staff.',
      ),
      buttons: [...appealButtons(bans), ...linkButtons(profile)],
    };
  },
});

function seedingLine({ minutes, minutesNeeded, groupName, belowPlayers }: SeedingProgress): string {
  return `🌱 Seeding: ${minutes} of ${plural(minutesNeeded, 'minute')} towards ${bold(groupName)}. Time counts while a server has fewer than ${plural(belowPlayers, 'player')}.`;
}

function linkButtons({ accounts }: OwnProfile): Button[] {
  if (accounts.length === 0) return [LINK_BUTTON];
  return accounts.every(({ verified }) => verified) ? [] : [{ ...LINK_BUTTON, label: 'Verify my account' }];
}
