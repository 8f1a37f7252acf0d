import { defineCommand } from '../src/discord/command.ts';
import { CLEARTEXT_WARNING, isCleartext } from '../src/http/web/cleartext.ts';
import { offerDashboardLink } from '../src/linking/sessions/sign-in.ts';
import { lines } from '../src/platform/markdown.ts';

export const dashboard = defineCommand({
  name: 'dashboard',
  description: 'Get a link that signs you in to the web dashboard',
  level: 'viewer or group',
  async run({ app, actor }) {
    const url = await offerDashboardLink(app, actor);
    return {
      text: lines(
        '🔑 This link signs you in to the dashboard. It works once, for five minutes. Do not share it.',
        isCleartext(url) && `⚠️ ${CLEARTEXT_WARNING}`,
        !app.settings.publicUrl &&
          "-# It opens only on the bot's own machine until whoever runs the bot sets `PUBLIC_URL`.",
      ),
      buttons: [{ label: 'Open the dashboard', url }],
    };
  },
});
