import type { REST } from '@discordjs/rest';
import { RESTJSONErrorCodes as Code, Routes } from 'discord.js';
import type { Delivery } from '../../access/outbox/message.ts';
import type { App } from '../../db/app.ts';
import type { Org } from '../../db/tables.ts';
import {
  isRefusedNow,
  recordAbsent,
  recordDone,
  recordNotDone,
  recordRefusal,
  roleChangeFor,
} from '../../orgs/auto-roles/results.ts';
import { adviceFor, hasCode, isRefusal } from '../errors.ts';

/** Gives or takes the linked or the banned role. */
export async function matchRole(
  app: App,
  rest: REST,
  org: Org,
  { userId, roleId, priority }: Extract<Delivery, { kind: 'role' }>,
): Promise<void> {
  const wanted = await roleChangeFor(app.db, org, { discordId: userId, roleId });
  if (await isRefusedNow(app, org.id, roleId)) return recordNotDone(app.db, org.id, wanted);
  const route = Routes.guildMemberRole(org.guildId, userId, roleId);
  const options = { reason: "Follows the member's links and bans in Gatehouse" };
  try {
    await (wanted.give ? rest.put(route, options) : rest.delete(route, options));
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (hasCode(error, Code.UnknownMember, Code.UnknownUser)) return recordAbsent(app.db, org.id, wanted);
    // The gateway reports a deleted role too, and that unsets it.
    if (hasCode(error, Code.UnknownRole)) return;
    return recordRefusal(app, org.id, wanted, adviceFor('role', error));
  }
  await recordDone(app, org.id, wanted, { bulk: priority === 'low' });
}
