import type { REST } from '@discordjs/rest';
import { Routes } from 'discord.js';
import { z } from 'zod';
import { SECOND, within } from '../platform/clock.ts';
import type { MentionKind, NameOf } from '../platform/mentions.ts';

/** A ban does not wait longer than this for a name in its reason. */
const WAIT_MS = 3 * SECOND;

const User = z.object({ username: z.string() });
const Member = z.object({ user: User });
const Listed = z.array(z.object({ id: z.string(), name: z.string() }));
const Thread = z.object({ guild_id: z.string(), name: z.string() });

/** Asks Discord for the names of what was mentioned in one guild. It gives no other guild's channels. */
export function namesInGuild(rest: REST, guildId: string): NameOf {
  const asked = new Map<string, Promise<unknown>>();
  const get = async <T>(route: `/${string}`, shape: z.ZodType<T>): Promise<T | undefined> => {
    // A name that cannot be had leaves the mention as it was typed.
    if (!asked.has(route))
      asked.set(
        route,
        rest.get(route).catch(() => undefined),
      );
    return shape.safeParse(await asked.get(route)).data;
  };
  const listed = async (route: `/${string}`, id: string): Promise<string | undefined> =>
    (await get(route, Listed))?.find((each) => each.id === id)?.name;

  const lookUps: Record<MentionKind, (id: string) => Promise<string | undefined>> = {
    user: async (id) =>
      ((await get(Routes.guildMember(guildId, id), Member))?.user ?? (await get(Routes.user(id), User)))
        ?.username,
    role: (id) => listed(Routes.guildRoles(guildId), id),
    async channel(id) {
      const name = await listed(Routes.guildChannels(guildId), id);
      const thread = name ? undefined : await get(Routes.channel(id), Thread);
      return thread?.guild_id === guildId ? thread.name : name;
    },
  };
  return (kind, id) => within(WAIT_MS, lookUps[kind](id));
}
