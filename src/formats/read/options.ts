/** The answers to the reader's questions. `/import`, REST and `gatehouse inspect` take the same ones. */
export interface ReadOptions {
  group?: string;
  scope?: string;
  dates?: 'dmy' | 'mdy';
  column?: string;
  encoding?: string;
  timezone?: string;
  columns?: string;
  values?: string;
  start?: string;
  kind?: 'bans';
  remarks?: 'text';
  numbers?: 'discord' | 'exact';
  sheet?: string;
  hidden?: 'read' | 'skip';
}

/** Discord takes 100 characters for each. */
export const OPTION_HELP: Record<keyof ReadOptions, string> = {
  group: 'Put its players in this group. Without it, a list of ids is banned',
  scope: 'Where its bans and new groups apply, unless the file says',
  dates: 'Whether 03/04/2030 has the day (dmy) or the month (mdy) first',
  column: 'The heading or number of the column that names the player',
  encoding: 'The code page, such as windows-1251, if its letters come out wrong',
  timezone: 'The zone of dates that name none, such as Europe/Berlin',
  columns: 'What columns hold, such as: Paid=active, Time=days, 4=expires, Mic=ignore',
  values: 'What words in cells mean, such as: pending=no, blank=yes, TBD=permanent',
  start: 'The date from which to count lengths that have no start, or: now',
  kind: 'Read it as bans, even if it looks like a list of members',
  remarks: 'Take remarks beside ids as plain text, whatever they seem to say',
  numbers: 'Long numbers are Discord ids (discord), or ids that end in 00 are not rounded (exact)',
  sheet: "The name or number of the workbook's sheet to read",
  hidden: "Whether to read or skip a workbook's hidden and struck-through rows",
};

export const OPTION_CHOICES = {
  dates: ['dmy', 'mdy'],
  kind: ['bans'],
  remarks: ['text'],
  numbers: ['discord', 'exact'],
  hidden: ['read', 'skip'],
} as const satisfies { [Name in keyof ReadOptions]: readonly ReadOptions[Name][] };
