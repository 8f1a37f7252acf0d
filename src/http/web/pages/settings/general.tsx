import { appealPath, banListPath } from '../../../../bans/public/community.ts';
import { setUp } from '../../../../orgs/setup.ts';
import { publicAddress } from '../../../../platform/settings.ts';
import { Card, Columns, Facts, Notice } from '../../kit/blocks.tsx';
import { Checkbox, Field, Form, Select } from '../../kit/form.tsx';
import { defineForm } from '../../route.ts';
import { COPY_ID_HINT, defineSettingsPage, discordIdIn, settingsPath } from './frame.tsx';

const PATH = settingsPath('General');
const DISCORD_BANS = [
  ['ask', 'Tell the log channel'],
  ['mirror', 'Ban them on every server too'],
  ['off', 'Do nothing'],
] as const;

const page = defineSettingsPage('General', async ({ app, actor }) => {
  const { org, problems, roleProblems } = await setUp(app, actor, {});
  const link = (path: string) => <a href={path}>{publicAddress(app.settings, path)}</a>;
  const faults = [problems.log, problems.link, ...roleProblems.map(({ problem }) => problem)];
  const discord = (
    <Card title="Discord">
      {faults.map((fault) => fault && <Notice tone="bad">{fault}</Notice>)}
      <small>/setup lets you pick these by name. Here each is an id. {COPY_ID_HINT}</small>
      <Form action={`${PATH}/discord`} submit="Save Discord settings">
        <Field
          name="log-channel"
          label="Log channel"
          value={org.logChannelId}
          hint="For bans, appeals and alerts. Keep it to staff."
          required={!!org.logChannelId}
        />
        <Field
          name="link-channel"
          label="Link channel"
          value={org.linkChannelId}
          required={!!org.linkChannelId}
        />
        <Field
          name="linked-role"
          label="Linked role"
          value={org.linkedRoleId}
          hint="Given to members with a linked account, and taken from all others."
        />
        <Field
          name="banned-role"
          label="Banned role"
          value={org.bannedRoleId}
          hint="Given to banned members, and taken from all others."
        />
        <Select
          name="discord-bans"
          label="When someone is banned in Discord itself"
          value={org.discordBans}
          options={DISCORD_BANS}
        />
      </Form>
    </Card>
  );
  return (
    <Columns side={discord}>
      <Card title="Community">
        <Form action={PATH} submit="Save settings">
          <Field
            name="appeal-wait"
            label="Days to wait after a rejected appeal"
            type="number"
            value={org.appealWaitDays}
            required
          />
          <Field
            name="address-days"
            label="Days to keep IP addresses"
            type="number"
            value={org.addressDays}
            hint="0 keeps none."
            required
          />
          <Checkbox
            name="require-verified"
            label="Whitelist only verified ids"
            checked={org.requireVerified}
          />
          <Checkbox
            name="evasion-hints"
            label="Tell staff when someone may be evading a ban"
            checked={org.evasionHints}
          />
          <Checkbox
            name="public-bans"
            label="Let anyone read the ban list"
            checked={org.publicBans}
            hint="It shows names, game ids and reasons: no notes, addresses, Discord accounts or shadow bans."
          />
        </Form>
      </Card>
      <Card title="Pages for players">
        <Facts
          items={[
            ['Appeals', link(appealPath(org))],
            ['Ban list', org.publicBans ? link(banListPath(org)) : 'Off'],
          ]}
        />
      </Card>
    </Columns>
  );
});

/** So that the audit says what was changed, and nothing else is checked or redone. */
const ifChanged = <Value,>(typed: Value, stored: unknown): Value | undefined =>
  typed === stored ? undefined : typed;

const save = defineForm(PATH, 'manager', async ({ app, actor, org }, form) => {
  await setUp(app, actor, {
    appealWaitDays: ifChanged(form.integer('appeal-wait'), org.appealWaitDays),
    addressDays: ifChanged(form.integer('address-days'), org.addressDays),
    requireVerified: ifChanged(form.flag('require-verified'), org.requireVerified),
    evasionHints: ifChanged(form.flag('evasion-hints'), org.evasionHints),
    publicBans: ifChanged(form.flag('public-bans'), org.publicBans),
  });
  return { to: PATH, notice: 'Saved.' };
});

const saveDiscord = defineForm(`${PATH}/discord`, 'manager', async ({ app, actor, org }, form) => {
  await setUp(app, actor, {
    logChannelId: ifChanged(discordIdIn(form, 'log-channel'), org.logChannelId),
    linkChannelId: ifChanged(discordIdIn(form, 'link-channel'), org.linkChannelId),
    linkedRoleId: ifChanged(discordIdIn(form, 'linked-role') ?? null, org.linkedRoleId),
    bannedRoleId: ifChanged(discordIdIn(form, 'banned-role') ?? null, org.bannedRoleId),
    discordBans: ifChanged(
      form.choice(
        'discord-bans',
        DISCORD_BANS.map(([mode]) => mode),
      ),
      org.discordBans,
    ),
  });
  return { to: PATH, notice: 'Saved.' };
});

export const generalRoutes = [page, save, saveDiscord];
