import type { Pace } from '../../../platform/pace.ts';
import type { ColumnUse } from '../result.ts';
import { isBlank, wordKey } from '../words.ts';
import type { Row, Table } from './shape.ts';

const REMOVE_TYPES: Record<string, string> = { U: 'lifted', D: 'lifted', E: 'expired' };
const OWN_HEADINGS = ['authid', 'created', 'ends', 'length'];
/** The columns that we read, each under the heading that says the same in any other table. */
const RENAMED: Record<string, string> = {
  authid: 'Player',
  name: 'Name',
  created: 'Created',
  ends: 'Expires',
  reason: 'Reason',
  removetype: 'Status',
  removedon: 'Lifted on',
  ureason: 'Lift reason',
  type: 'Action',
};

export function isSourceBans({ header }: Table): boolean {
  const keys = header.cells.map(wordKey);
  return (
    OWN_HEADINGS.every((key) => keys.includes(key)) &&
    keys.some((key) => key === 'bid' || key === 'removetype')
  );
}

/** Restates SourceBans' table of bans, or of mutes, as a plain one. */
export async function restateSourceBans(table: Table, pace: Pace): Promise<Table> {
  const keys = table.header.cells.map(wordKey);
  const restate = (row: Row): Row => {
    const cell = (key: string): string => {
      const text = row.cells[keys.indexOf(key)] ?? '';
      return isBlank(text) ? '' : text;
    };
    const type = Number(cell('type'));
    // Type 1 bans the address alone. The table of mutes has no addresses, and types from 1.
    const byAddress = type === 1 && keys.includes('ip');
    const removal = cell('removetype');
    const wasRemoved = !removal && Number(cell('removedby')) > 0;
    const status = wasRemoved ? 'lifted' : (REMOVE_TYPES[removal] ?? removal);
    const restated: Record<string, string> = {
      authid: cell(byAddress ? 'ip' : 'authid'),
      // A permanent ban has a length of 0, and ends when it starts.
      ends: /^0(?:\.0+)?$/.test(cell('length')) ? '' : cell('ends') || 'missing',
      removetype: status,
      removedon: status === 'lifted' ? cell('removedon') : '',
      type: type === 0 || byAddress ? 'ban' : 'mute',
    };
    const cells = Object.keys(RENAMED).map((key) => restated[key] ?? cell(key));
    return { ...row, cells: [...cells, ...row.cells.slice(keys.length)] };
  };
  const rows: Row[] = [];
  for (const row of table.rows) {
    await pace();
    rows.push(restate(row));
  }
  return { header: { ...table.header, cells: Object.values(RENAMED) }, title: 'bans', rows };
}

export function sourceBansColumns({ header }: Table): ColumnUse {
  const uses = new Map(
    Object.entries({ ...RENAMED, ip: 'address, if type is 1', length: 'permanent, if 0' }),
  );
  const used = header.cells.flatMap((heading) => {
    const as = uses.get(wordKey(heading));
    return as ? [{ heading, as: as.toLowerCase() }] : [];
  });
  return { used, ignored: header.cells.filter((heading) => !uses.has(wordKey(heading))) };
}
