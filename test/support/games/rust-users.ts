import { saved } from './rust-syntax.ts';

export type Group = 'Owner' | 'Moderator' | 'Banned' | 'SkipQueue';

export interface User {
  group: Group;
  username: string;
  notes: string;
  /** Unix seconds. 0 or less is never. */
  expiry: number;
}

const COMMANDS = { Owner: 'ownerid', Moderator: 'moderatorid', SkipQueue: 'skipqueueid', Banned: 'banid' };

/** The game's one table, in which each id is in exactly one group, and the two scripts that it is saved as. */
export class UserTable {
  readonly files = { 'bans.cfg': '', 'users.cfg': '' };
  readonly #users = new Map<string, User>();
  readonly #seconds: () => number;

  constructor(seconds: () => number) {
    this.#seconds = seconds;
  }

  get(id: string) {
    const user = this.#users.get(id);
    return user && (user.expiry <= 0 || user.expiry > this.#seconds()) ? user : undefined;
  }

  set(id: string, group: Group, username = 'unnamed', notes = 'no reason', expiry = -1) {
    this.#users.set(id, { group, username, notes, expiry });
  }

  delete(id: string) {
    this.#users.delete(id);
  }

  inGroup(group: Group) {
    return [...this.#users].filter(([id, user]) => user.group === group && this.get(id));
  }

  save() {
    const line = ([id, { group, username, notes, expiry }]: [string, User]) =>
      `${COMMANDS[group]} ${id} ${saved(username)} ${saved(notes)}${group === 'Banned' ? ` ${expiry}` : ''}\r\n`;
    const bans = this.inGroup('Banned').filter(([, { notes }]) => notes !== 'EAC');
    const others = (['Owner', 'Moderator', 'SkipQueue'] as const).flatMap((group) => this.inGroup(group));
    this.files['bans.cfg'] = bans.map(line).join('');
    this.files['users.cfg'] = others.map(line).join('');
  }

  /** Forgets everything, and runs each line of the files as a command. */
  load(run: (command: string) => void) {
    const files = { ...this.files };
    this.#users.clear();
    for (const line of Object.values(files).join('\n').split('\n'))
      if (line.trim() && !line.startsWith('#')) run(line.trim());
    Object.assign(this.files, files);
  }
}
