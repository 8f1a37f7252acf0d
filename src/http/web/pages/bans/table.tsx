import type { Child } from 'hono/jsx';
import type { Listed, ServerOnlyDetail } from '../../../../bans/list.ts';
import { identifierOf } from '../../../../bans/queries.ts';
import { shorten } from '../../../../platform/text.ts';
import { Live } from '../../kit/blocks.tsx';
import { Checkbox } from '../../kit/form.tsx';
import { Table } from '../../kit/table.tsx';
import { Ago } from '../../kit/time.tsx';
import { hasProfile, identifierText, type Names, playerPath } from '../common/people.ts';
import { BanStatus, banPath, makerOf, ServerStates, subjectOf } from './parts.tsx';

const REASON_SHOWN = 120;

function Subject({ row: { ban, serverOnly }, names }: { row: Listed; names: Names }) {
  if (ban) {
    return (
      <>
        <a href={banPath(ban)}>{subjectOf(ban, names)}</a>
        <small class="id">
          #{ban.number}
          {ban.playerName && ` · ${identifierText(identifierOf(ban), names)}`}
        </small>
      </>
    );
  }
  const { identifier, playerName } = serverOnly;
  const name = playerName || identifierText(identifier, names);
  return (
    <>
      {hasProfile(identifier) ? <a href={playerPath(identifier)}>{name}</a> : name}
      <small>Made in the game</small>
    </>
  );
}

export function ServerOnlyLength({ ban: { action, expiresAt, untilText } }: { ban: ServerOnlyDetail }) {
  if (action === 'announced') return <span>Length unknown</span>;
  if (expiresAt) {
    return (
      <span>
        Ends <Ago at={expiresAt} />
      </span>
    );
  }
  return <span>{untilText ? `Until ${untilText}` : 'Permanent'}</span>;
}

interface BanTableProps {
  rows: Listed[];
  names: Names;
  selectable?: boolean;
  empty?: Child;
}

export function BanTable({ rows, names, selectable = false, empty }: BanTableProps) {
  return (
    <Table
      rows={rows}
      empty={empty}
      columns={[
        selectable && {
          label: 'Select',
          kind: 'select',
          cell: ({ ban }) =>
            ban && <Checkbox name="ban" value={String(ban.number)} label={`Select ban ${ban.number}`} bare />,
        },
        { label: 'Player', kind: 'title', cell: (row) => <Subject row={row} names={names} /> },
        {
          label: 'Reason',
          kind: 'wide',
          cell: ({ ban, serverOnly }) => (
            <>
              {shorten((ban ?? serverOnly).reason || 'No reason given', REASON_SHOWN)}
              {ban && (
                <small>
                  By {makerOf(ban, names)}, <Ago at={ban.bannedAt} />
                </small>
              )}
            </>
          ),
        },
        {
          label: 'Length',
          kind: 'wide',
          cell: ({ ban, serverOnly }) =>
            ban ? (
              <Live id={`status-${ban.number}`}>
                <BanStatus ban={ban} />
              </Live>
            ) : (
              <ServerOnlyLength ban={serverOnly} />
            ),
        },
        {
          label: 'Servers',
          kind: 'wide',
          cell: ({ ban, serverOnly }) => (
            <Live id={ban ? `servers-${ban.number}` : `in-game-${serverOnly.id}`}>
              <ServerStates
                entries={ban?.entries ?? (serverOnly ? [serverOnly.state] : [])}
                unenforcedOn={ban?.unenforcedOn ?? []}
              />
            </Live>
          ),
        },
      ]}
    />
  );
}
