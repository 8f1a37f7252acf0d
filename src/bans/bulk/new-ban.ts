import type { ReadBan } from '../../formats/read/result.ts';
import { MAX_NAME_LENGTH } from '../../identifiers/parse.ts';
import { lines } from '../../platform/markdown.ts';
import { shorten, storable } from '../../platform/text.ts';
import type { NewBan } from '../insert.ts';
import { EVIDENCE_LINKS, LINK_LENGTH, NOTE_LENGTH, REASON_LENGTH } from '../limits.ts';

/** A Steam ID is all digits too. */
export const isDiscordId = (text: string | null | undefined): text is string =>
  /^(?!7656119\d{10}$)\d{17,20}$/.test(text ?? '');

const isLink = (text: string): boolean => /^https?:\/\/\S+$/.test(text) && text.length <= LINK_LENGTH;

const NAME_LABEL = 'Name in the imported file: ';

export function nameInNote(note: string | null): string | undefined {
  return note
    ?.split('\n')
    .findLast((line) => line.startsWith(NAME_LABEL))
    ?.slice(NAME_LABEL.length);
}

export function storedReason(reason: string): string {
  return shorten(storable(reason).trim(), REASON_LENGTH) || 'No reason given';
}

/** A row as it will be stored. What has no column of its own goes into the staff note. */
export function newBan(row: ReadBan, scope: string | null, now: Date): NewBan {
  const { identifierType, identifierValue, expiresAt, createdById, liftedById, evidence = [] } = row;
  const ended = expiresAt !== null && expiresAt <= now;
  const status =
    row.status === 'lifted' || row.status === 'expired' ? row.status : ended ? 'expired' : 'active';
  const links = evidence.filter(isLink).slice(0, EVIDENCE_LINKS);
  const note = lines(
    // A long note would otherwise push the name past the limit.
    row.name && row.note ? shorten(row.note, NOTE_LENGTH - 2 * MAX_NAME_LENGTH) : row.note || null,
    row.name ? `${NAME_LABEL}${row.name}` : null,
    createdById && !isDiscordId(createdById) ? `Banned by ${createdById}` : null,
    liftedById && !isDiscordId(liftedById) ? `Lifted by ${liftedById}` : null,
    evidence.filter((text) => !links.includes(text)),
  );
  return {
    identifierType,
    identifierValue,
    reason: storedReason(row.reason),
    note: shorten(note, NOTE_LENGTH) || null,
    evidence: links,
    scope,
    shadow: row.shadow,
    bannedAt: row.bannedAt ?? (ended ? expiresAt : now),
    expiresAt,
    createdById: createdById === null || isDiscordId(createdById) ? createdById : undefined,
    status,
    covers: row.covers,
    takenOff: row.takenOff,
    mistake: status !== 'active' && row.mistake,
    ...(status === 'lifted' && {
      replaced: row.uncounted,
      liftedAt: row.liftedAt ?? now,
      liftedById: isDiscordId(liftedById) ? liftedById : null,
      liftReason: row.liftReason && shorten(row.liftReason, REASON_LENGTH),
    }),
  };
}
