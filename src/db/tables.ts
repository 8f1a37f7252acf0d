import type { Kysely, Selectable, Transaction } from 'kysely';
import type { BanTables } from './tables/bans.ts';
import type { DashboardTables } from './tables/dashboard.ts';
import type { GroupTables } from './tables/groups.ts';
import type { ModerationTables } from './tables/moderation.ts';
import type { OrgTables } from './tables/orgs.ts';
import type { PlayerTables } from './tables/players.ts';
import type { ServerTables } from './tables/servers.ts';

/** Names are camelCase here and snake_case in SQL. */
export interface Tables
  extends OrgTables,
    ServerTables,
    PlayerTables,
    BanTables,
    ModerationTables,
    GroupTables,
    DashboardTables {}

export type Db = Kysely<Tables>;
export type Tx = Transaction<Tables>;
export type Row<Table extends keyof Tables> = Selectable<Tables[Table]>;

export type Org = Row<'orgs'>;
export type Server = Row<'servers'>;
export type Player = Row<'players'>;
export type Ban = Row<'orgBans'>;
export type BanEntry = Row<'banEntries'>;
export type Group = Row<'groups'>;
export type Sanction = Row<'sanctions'>;
export type Watch = Row<'watches'>;
