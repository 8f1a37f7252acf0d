import { bold, plain } from '../../platform/markdown.ts';
import { plural } from '../../platform/text.ts';
import type { ModeratorRight } from './runners.ts';
import type { Obstacle } from './standings.ts';
import type { GroupSummary } from './summary.ts';

/** Why a member is not on the group's list. */
export const OBSTACLES: Record<Obstacle, string> = {
  org_paused: 'the community is paused',
  banned: 'banned',
  out_of_scope: "outside the group's scope",
  group_paused: 'the group is paused',
  expired: 'ran out',
  waiting: 'waiting for a slot',
  no_link: 'must run `/link`',
  unverified: 'must verify with `/link`',
};

/** Each completes "They may …". */
export const MODERATORS_MAY: Record<ModeratorRight, string> = {
  members: 'add and remove members',
  moderators: 'name moderators',
  import: 'set the remote import',
};

export function sizeOf({ members, slots, waiting }: GroupSummary): string {
  const size = slots === null ? plural(members, 'member') : `${members} of ${plural(slots, 'slot')}`;
  return waiting > 0 ? `${size}, ${waiting} waiting` : size;
}

export function grantsOf({ permissions }: GroupSummary): string {
  return permissions.join(', ') || 'no permissions';
}

export function remoteOf({ importHost, importGroup }: GroupSummary): string {
  return `${importGroup ? `${bold(importGroup)} in ` : ''}the list at ${plain(importHost ?? '')}`;
}
