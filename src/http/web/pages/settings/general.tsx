import { appealPath, banListPath } from '../../../../bans/public/community.ts';
import { faultInDiscord } from '../../../../orgs/auto-roles/guards.ts';
import { setUp } from '../../../../orgs/setup.ts';
import { requireConfirmation } from '../../../../platform/errors.ts';
import { publicAddress } from '../../../../platform/settings.ts';
import { Card, Columns, Facts, Notice } from '../../kit/blocks.tsx';
import { Checkbox, Field, Form, Select } from '../../kit/form.tsx';
import type { Options } from '../../kit/table.tsx';
import { defineForm } from '../../route.ts';
import { guildOf } from '../common/guild.ts';
import { defineSettingsPage, settingsPath } from './frame.tsx';

const PATH = settingsPath('General');
const NONE = ['', 'None'] as const;
const DISCORD_BANS = [
  ['ask', 'Tell the log channel'],
  ['mirror', 'Ban them on every server too'],
  ['off', 'Do nothing'],
] as const;

const page = defineSettingsPage('General', async (visit) => {
  const { app, actor } = visit;
  const { role, channel } = await guildOf(visit);
  const { org, problems, roleProblems } = await setUp(app, actor, {});
  const link = (path: string) => <a href={path}>{publicAddress(app.settings, path)}</a>;
  const faults = [problems.log, problems.link, ...roleProblems.map(({ problem }) => problem)];
  // A channel can be changed but not unset.
  const channels = (chosen: string | null): Options => [
    ...(chosen ? [] : [NONE]),
    ...channel.options(chosen),
  ];
  const roles = (chosen: string | null): Options => [
    NONE,
    ...role.options(chosen).filter(([id]) => id === chosen || !faultInDiscord(org, id)),
  ];
  const discord = (
    <Card title="Discord">
      {faults.map((fault) => fault && <Notice tone="bad">{fault}</Notice>)}
      <Form action={`${PATH}/discord`} submit="Save Discord settings">
        <Select
          name="log-channel"
          label="Log channel"
          value={org.logChannelId}
          options={channels(org.logChannelId)}
          hint="For bans, appeals and alerts. Keep it to staff."
        />
        <Select
          name="link-channel"
          label="Link channel"
          value={org.linkChannelId}
          options={channels(org.linkChannelId)}
          hint="Where members are asked to link their game account."
        />
        <Select
          name="linked-role"
          label="Linked role"
          value={org.linkedRoleId}
          options={roles(org.linkedRoleId)}
          hint="Given to members with a linked account, and taken from all others."
        />
        <Select
          name="banned-role"
          label="Banned role"
          value={org.bannedRoleId}
          options={roles(org.bannedRoleId)}
          hint="Given to banned members, and taken from all others. Roles with moderation rights are not offered."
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

const save = defineForm(PATH, 'manager', async ({ app, actor, org }, form) => {
  const days = (name: string, stored: number) => (form.edited(name, stored) ? form.integer(name) : undefined);
  await setUp(app, actor, {
    appealWaitDays: days('appeal-wait', org.appealWaitDays),
    addressDays: days('address-days', org.addressDays),
    requireVerified: form.editedFlag('require-verified', org.requireVerified),
    evasionHints: form.editedFlag('evasion-hints', org.evasionHints),
    publicBans: form.editedFlag('public-bans', org.publicBans),
  });
  return { to: PATH, notice: 'Saved.' };
});

const saveDiscord = defineForm(`${PATH}/discord`, 'manager', async (visit, form) => {
  const { app, actor, org } = visit;
  const role = (name: string, stored: string | null) =>
    form.edited(name, stored) ? (form.optional(name) ?? null) : undefined;
  const [linkedRoleId, bannedRoleId] = [
    role('linked-role', org.linkedRoleId),
    role('banned-role', org.bannedRoleId),
  ];
  const { name } = (await guildOf(visit)).role;
  const takings = [
    linkedRoleId && `${name(linkedRoleId)} will be taken from every member who has no linked account.`,
    bannedRoleId && `${name(bannedRoleId)} will be taken from every member who is not banned.`,
  ].filter(Boolean);
  if (takings.length > 0)
    requireConfirmation(
      form.confirmed,
      [...takings, 'Choosing another role later does not give it back.'].join('\n'),
    );
  const modes = DISCORD_BANS.map(([mode]) => mode);
  await setUp(app, actor, {
    logChannelId: form.editedText('log-channel', org.logChannelId) || undefined,
    linkChannelId: form.editedText('link-channel', org.linkChannelId) || undefined,
    linkedRoleId,
    bannedRoleId,
    discordBans: form.edited('discord-bans', org.discordBans)
      ? form.choice('discord-bans', modes)
      : undefined,
  });
  return { to: PATH, notice: 'Saved.' };
});

export const generalRoutes = [page, save, saveDiscord];
