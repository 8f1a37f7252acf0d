import type { Upload } from '../limits/messages.ts';
import { attachmentPayload, storeAttachment } from '../model/attachments.ts';
import { Channel } from '../model/channel.ts';
import type { Member } from '../model/member.ts';
import { Message } from '../model/message.ts';
import type { MessageChannel } from '../model/message-channel.ts';
import { Role } from '../model/role.ts';
import type { World } from '../world.ts';

export type Entity = Member | Role | Channel | Message | Upload;
export type Kind = 'users' | 'roles' | 'channels' | 'messages' | 'attachments';

export function kindOf(entity: Entity): Kind {
  if (entity instanceof Role) return 'roles';
  if (entity instanceof Channel) return 'channels';
  if (entity instanceof Message) return 'messages';
  return 'user' in entity ? 'users' : 'attachments';
}

/** Collects the `resolved` part of an interaction: the full form of all that it names by id. */
export class Resolved {
  data?: Partial<Record<Kind | 'members', Record<string, object>>>;

  constructor(
    private readonly world: World,
    private readonly channel: MessageChannel,
  ) {}

  /** Returns the id that stands for the entity. */
  add(entity: Entity): string {
    if ('data' in entity) {
      const attachment = storeAttachment(this.world, entity);
      return this.#put('attachments', attachment.id, attachmentPayload(this.world, attachment));
    }
    if (!('user' in entity)) return this.#put(kindOf(entity), entity.id, entity.payload());
    const member = this.channel.guild?.members.get(entity.id);
    if (member) {
      this.#put('members', member.id, {
        ...member.payload(),
        user: undefined,
        permissions: String(member.permissions),
      });
    }
    return this.#put('users', entity.id, entity.user.payload());
  }

  #put(kind: Kind | 'members', id: string, payload: object): string {
    this.data = { ...this.data, [kind]: { ...this.data?.[kind], [id]: payload } };
    return id;
  }
}
