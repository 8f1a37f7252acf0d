import type { Migration } from 'kysely';
import * as orgs from './0001-orgs.ts';
import * as playersAndServers from './0002-players-and-servers.ts';
import * as bans from './0003-bans.ts';
import * as groups from './0004-groups.ts';
import * as claims from './0005-claims.ts';
import * as power from './0006-power.ts';
import * as servers from './0007-servers.ts';
import * as imports from './0008-imports.ts';
import * as names from './0009-names.ts';
import * as lists from './0011-lists.ts';
import * as games from './0012-games.ts';
import * as moderation from './0013-moderation.ts';
import * as sessions from './0014-sessions.ts';
import * as roles from './0015-roles.ts';
import * as publicPages from './0016-public-pages.ts';
import * as guildNames from './0017-guild-names.ts';
import * as sentForms from './0018-sent-forms.ts';
import * as search from './0019-search.ts';
import * as refusedLogins from './0020-refused-logins.ts';

/** Run in name order. A released migration is never edited: add another. */
export const migrations: Record<string, Migration> = {
  '0001-orgs': orgs,
  '0002-players-and-servers': playersAndServers,
  '0003-bans': bans,
  '0004-groups': groups,
  '0005-claims': claims,
  '0006-power': power,
  '0007-servers': servers,
  '0008-imports': imports,
  '0009-names': names,
  '0011-lists': lists,
  '0012-games': games,
  '0013-moderation': moderation,
  '0014-sessions': sessions,
  '0015-roles': roles,
  '0016-public-pages': publicPages,
  '0017-guild-names': guildNames,
  '0018-sent-forms': sentForms,
  '0019-search': search,
  '0020-refused-logins': refusedLogins,
};
